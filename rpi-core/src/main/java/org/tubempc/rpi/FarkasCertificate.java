package org.tubempc.rpi;

import java.util.Arrays;
import java.util.Optional;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.check.CertificateChecker;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.lp.SupportLp;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.internal.rpi.Template;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** The matrices H and M of Theorem 1 for one solved set. */
final class FarkasCertificate implements Certificate {
  private final Loop loop;
  private final Template template;
  private final double[] offsets;
  private final Bases h;

  FarkasCertificate(Loop loop, Template template, double[] offsets, Bases h) {
    this.loop = loop;
    this.template = template;
    this.offsets = offsets;
    this.h = h;
  }

  @Override
  public DMatrixSparseCSC h() {
    return sparse(h, offsets.length);
  }

  @Override
  public Optional<DMatrixSparseCSC> m() {
    if (loop.disturbance() instanceof Polyhedron w) {
      Polytope halfSpaces = w.toPolytope();
      return Optional.of(sparse(multipliers(halfSpaces), halfSpaces.rowCount()));
    }
    return Optional.empty();
  }

  @Override
  public boolean verify() {
    return holdsFor(loop.a(), loop.disturbance());
  }

  @Override
  public boolean holdsFor(double[][] a, ConvexSet disturbance) {
    int n = loop.dimension();
    double[][] matrix = Checks.matrix("A", a, n, n);
    ConvexSets.requireCompact("disturbance", disturbance, n);
    double[][] p = template.normals().rows();
    double[] d = new double[p.length];
    if (disturbance instanceof Polyhedron w) {
      Polytope halfSpaces = w.toPolytope();
      Bases m = multipliers(halfSpaces);
      if (!checker(m).combines(halfSpaces.normals(), p, Matrices.identity(n), loop.stateScale())) {
        return false;
      }
      double[] g = halfSpaces.offsets();
      Arrays.setAll(d, i -> m.bound(i, g));
    } else {
      Arrays.setAll(d, i -> disturbance.support(p[i].clone()));
    }
    return checker(h).combines(p, p, matrix, template.checkerScale())
        && checker(h).bounds(offsets, d, offsets);
  }

  private static CertificateChecker checker(Bases bases) {
    return new CertificateChecker(bases.starts(), bases.normals(), bases.weights());
  }

  private Bases multipliers(Polytope w) {
    var lp = new SupportLp(w.dimension());
    lp.bind(new ScaledRows(w.normals(), loop.stateScale()), w.offsets());
    var m = Bases.uniform(offsets.length, w.dimension());
    for (int i = 0; i < offsets.length; i++) {
      lp.maximize(template.normals().rows()[i]);
      lp.save(m, i);
    }
    return m;
  }

  private static DMatrixSparseCSC sparse(Bases bases, int columns) {
    var entries = new DMatrixSparseTriplet(bases.rowCount(), columns, bases.weights().length);
    for (int row = 0; row < bases.rowCount(); row++) {
      for (int slot = bases.starts()[row]; slot < bases.starts()[row + 1]; slot++) {
        if (bases.weights()[slot] != 0) {
          entries.addItem(row, bases.normals()[slot], bases.weights()[slot]);
        }
      }
    }
    return DConvertMatrixStruct.convert(entries, new DMatrixSparseCSC(bases.rowCount(), columns));
  }
}
