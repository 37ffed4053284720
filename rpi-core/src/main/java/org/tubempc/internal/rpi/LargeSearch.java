package org.tubempc.internal.rpi;

import java.util.ArrayList;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.tubempc.internal.Heap;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.lp.SupportLp;
import org.tubempc.sets.ConvexSet;

/**
 * Chooses normals for a large system, in which support LPs solved to the end would take minutes.
 *
 * <p>It fixes the offsets beforehand: the exact set's, plus the gap that is allowed. They are
 * invariant if the image of each chain's last row stays within them, which any dual solution of its
 * LP can prove. So an LP stops as soon as it has, and if it is slow to, the chain grows instead.
 * The set is then within the gap, but not the smallest on its normals.
 */
final class LargeSearch {
  /** A chain first grows until this many gaps are left of the exact width. */
  private static final double FIRST_TAIL = 5;

  private static final double FURTHER_SHRINK = 0.8;
  private static final int PIVOTS_PER_STATE = 3;

  /** Neighbouring rows are nearly parallel, so an LP sees about this many of each chain. */
  private static final int ROWS_SEEN = 24;

  /** A controller holds its normals in about ten forms. */
  private static final double BYTES_PER_ENTRY = 80;

  /** A chain with the offsets wanted along its rows, and the proof for the image of its last. */
  private final class Strand {
    final Chain chain;
    final DoubleArrayList offsets = new DoubleArrayList();

    /** Along the image of the last row: the exact half-width, and what may be added to it. */
    double exact;

    double allowed;

    Strand(Chain chain, double tolerance) {
      this.chain = chain;
      exact = Math.max(0, chain.exact.halfWidth());
      allowed = tolerance * (chain.exact.isFlat() ? widestShare * chain.exact.size() : exact);
    }

    double[] image() {
      return Matrices.times(chain.rows.get(chain.rows.size() - 1), loop.a());
    }

    /**
     * Adds rows until the exact half-width is below a multiple of the allowance, and at least one.
     */
    void growTo(double multiple) {
      do {
        double length = chain.rows.isEmpty() ? 1 : Vectors.norm(image());
        chain.append(chains);
        double[] row = chain.rows.get(chain.rows.size() - 1);
        exact /= length;
        allowed /= length;
        offsets.add(exact + allowed);
        ConvexSet w = loop.disturbance();
        exact = Math.max(0, exact - (w.support(row.clone()) + w.support(Vectors.negated(row))) / 2);
        spareRows -= 2;
        requireHeap();
      } while (exact > multiple * allowed && canGrow());
    }

    boolean canGrow() {
      return chain.continuation == null && spareRows > 2 * chains.size();
    }
  }

  /** A row of an LP: which chain it is from, where in it, and with which sign. */
  private record Place(int chain, int position, boolean mirrored) {}

  private final Loop loop;
  private final double[] scale;
  private final List<Chain> chains;
  private final double widestShare;
  private final List<Strand> strands;
  private final List<Place> places = new ArrayList<>();
  private final Bases proofs;
  private final int maxRows;
  private int spareRows;

  /** Grows chains that have no row yet, and finds a proof for each. */
  LargeSearch(
      Loop loop,
      double[] scale,
      List<Chain> chains,
      double widestShare,
      double tolerance,
      int maxRows) {
    this.loop = loop;
    this.scale = scale;
    this.chains = chains;
    this.widestShare = widestShare;
    strands = chains.stream().map(chain -> new Strand(chain, tolerance)).toList();
    proofs = Bases.uniform(chains.size(), loop.dimension());
    this.maxRows = maxRows;
    spareRows = maxRows;
    growEvenly();
    SupportLp lp = lpOnSomeRows();
    for (int k = 0; k < strands.size(); k++) {
      prove(k, lp);
    }
  }

  // In small rounds, so that a limit on the rows leaves all chains about equally far.
  private void growEvenly() {
    strands.forEach(strand -> strand.growTo(Double.POSITIVE_INFINITY));
    double multiple =
        strands.stream().mapToDouble(strand -> strand.exact / strand.allowed).reduce(0, Math::max);
    while (multiple > FIRST_TAIL) {
      multiple = Math.max(FIRST_TAIL, FURTHER_SHRINK * Math.min(multiple, 1e12));
      for (Strand strand : strands) {
        if (strand.exact > multiple * strand.allowed && strand.canGrow()) {
          strand.growTo(multiple);
        }
      }
    }
  }

  private void requireHeap() {
    double rows = maxRows - spareRows;
    Heap.require(
        BYTES_PER_ENTRY * rows * loop.dimension(),
        "the invariant set of " + loop.dimension() + " states",
        "allow a larger gap, or use a growing tube");
  }

  private SupportLp lpOnSomeRows() {
    List<double[]> rows = new ArrayList<>();
    var offsets = new DoubleArrayList();
    for (int k = 0; k < strands.size(); k++) {
      List<double[]> all = chains.get(k).rows;
      for (int position = 0; position < all.size(); position += 1 + all.size() / ROWS_SEEN) {
        for (boolean mirrored : new boolean[] {false, true}) {
          places.add(new Place(k, position, mirrored));
          rows.add(mirrored ? Vectors.negated(all.get(position)) : all.get(position));
          offsets.add(strands.get(k).offsets.get(position));
        }
      }
    }
    var lp = new SupportLp(loop.dimension());
    lp.bind(new ScaledRows(rows.toArray(double[][]::new), scale), offsets.toArray());
    return lp;
  }

  private void prove(int k, SupportLp lp) {
    Strand strand = strands.get(k);
    while (true) {
      double enough = strand.exact + strand.allowed;
      lp.bound(strand.image(), enough, PIVOTS_PER_STATE * loop.dimension());
      if (lp.value() <= enough || !strand.canGrow()) {
        lp.save(proofs, k);
        return;
      }
      growUntilSmaller(strand);
    }
  }

  private void growUntilSmaller(Strand strand) {
    double wanted = FURTHER_SHRINK * Vectors.absDot(strand.image(), scale) / strand.allowed;
    do {
      strand.growTo(Double.POSITIVE_INFINITY);
    } while (Vectors.absDot(strand.image(), scale) / strand.allowed > wanted && strand.canGrow());
  }

  /**
   * Writes the proofs into a policy.
   *
   * @param firstRow where each chain begins among the normals, its mirror image after it
   */
  void writePolicy(int[] firstRow, Bases policy) {
    for (int k = 0; k < chains.size(); k++) {
      int length = chains.get(k).rows.size();
      for (boolean mirrored : new boolean[] {false, true}) {
        int row = firstRow[k] + (mirrored ? 2 * length : length) - 1;
        if (policy.starts()[row + 1] - policy.starts()[row] == loop.dimension()) {
          writeRow(k, mirrored, firstRow, policy, policy.starts()[row]);
        }
      }
    }
  }

  private void writeRow(int k, boolean mirrored, int[] firstRow, Bases policy, int firstSlot) {
    for (int j = 0; j < loop.dimension(); j++) {
      int slot = proofs.starts()[k] + j;
      if (proofs.normals()[slot] != Bases.NONE) {
        Place place = places.get(proofs.normals()[slot]);
        int side = place.mirrored == mirrored ? 0 : chains.get(place.chain).rows.size();
        policy.normals()[firstSlot + j] = firstRow[place.chain] + side + place.position;
        policy.weights()[firstSlot + j] = proofs.weights()[slot];
      }
    }
  }
}
