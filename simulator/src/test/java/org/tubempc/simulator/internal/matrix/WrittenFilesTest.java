package org.tubempc.simulator.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that Octave, NumPy, pandas and SciPy wrote, by the scripts beside them. */
class WrittenFilesTest {
  static final Path FOLDER = Path.of("src/test/resources/written");
  private static final double[][] M = {{1.5, -2, 0}, {0, 4, 250}};

  private static byte[] bytes(String file) throws IOException {
    return Files.readAllBytes(FOLDER.resolve(file));
  }

  private static Read read(String file, byte[] bytes, String variable, int width) {
    var options = new FileOptions(variable, null, null, null);
    return new Read(file, bytes, options, rows -> rows[0].length == width);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          octave/matrix.txt         |       |
          octave/sparse.txt         |       |
          octave/several.txt        | M     |
          octave/several.txt        | sys.A |
          octave/default.mat        | M     |
          octave/ascii.txt          |       |
          octave/tabs.txt           |       |
          octave/csvwrite.csv       |       |
          octave/mat2str.txt        |       |
          octave/display.txt        |       | skipped line 1 'M ='
          octave/display-scaled.txt |       | only a few digits
          python/savetxt.txt        |       |
          python/savetxt.csv        |       | skipped line 1 '# a,b,c'
          python/print.txt          |       |
          python/repr.txt           |       |
          python/bare.csv           |       |
          python/default.csv        |       | first column as an index
          python/named.csv          |       | first column as an index
          python/german.csv         |       | first column as an index
          python/tabs.tsv           |       | first column as an index
          python/row-names.csv      |       | first column as an index
          python/named-index.csv    |       | first column as an index
          python/index-only.csv     |       | first column as an index
          python/frame.txt          |       | first column as an index
          python/frame-numbered.txt |       | first column as an index
          python/quoted-commas.csv  |       | skipped line 1 'a,b,c'
          python/dense.mtx          |       |
          python/coordinate.mtx     |       |
          """)
  void aTextGivesTheMatrixInAnyEncodingAndWithAnyLineEnds(String file, String variable, String note)
      throws IOException {
    String text = Files.readString(FOLDER.resolve(file));
    for (String charset : List.of("UTF-8", "UTF-16", "UTF-16LE", "x-UTF-32LE-BOM")) {
      for (String lineEnd : List.of("\n", "\r\n", "\r", "\n\n")) {
        byte[] bytes = text.replace("\n", lineEnd).getBytes(Charset.forName(charset));

        read(file, bytes, variable, 3).gives(M).noting(note);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          octave/diagonal.txt             |             | 2 0; 0 3
          octave/display-diagonal.txt     |             | 2 0; 0 3
          octave/range.txt                |             | 0 2 4 6
          octave/permutation.txt          |             | 0 0 1; 1 0 0; 0 1 0
          octave/integers.txt             |             | 1 -2 3; 4 5 6
          octave/several.txt              | L           | 1 0; 0 1
          octave/several.txt              | sys.inner.k | 0.25
          octave/v4.mat                   | M           | 1.5 -2 0; 0 4 250
          octave/v4.mat                   | S           | 1.5 -2 0; 0 4 250
          octave/v4.mat                   | k           | 0.25
          octave/v6.mat                   | sys.A       | 1.5 -2 0; 0 4 250
          octave/v6.mat                   | U           | 1e19 3
          octave/v7.mat                   | sys.inner.k | 0.25
          octave/v7.mat                   | S           | 1.5 -2 0; 0 4 250
          octave/v7.mat                   | D           | 2 0; 0 3
          octave/v7.mat                   | R           | 0 2 4 6
          octave/v7.mat                   | I           | 1 -2 3; 4 5 6
          octave/v7.mat                   | L           | 1 0; 0 1
          octave/logical-sparse.mat       | LS          | 1 0; 0 1
          octave/zipped.mat               |             | 1.5 -2 0; 0 4 250
          octave/objects-v6.mat           | plant.A     | 1 0.1; 0 1
          octave/objects-v6.mat           | M           | 1.5 -2 0; 0 4 250
          octave/objects-v7.mat           | holder.plant.b | 0.005; 0.1
          octave/objects.txt              | holder.plant.C | 1 0
          octave/objects.txt              | M           | 1.5 -2 0; 0 4 250
          octave/logical-sparse.mat       | M           | 1.5 -2 0; 0 4 250
          python/v4.mat                   | S           | 1.5 -2 0; 0 4 250
          python/v4.mat                   | I           | 1 -2
          python/v5.mat                   | U           | 1e19 3
          python/v5.mat                   | sys.A       | 1.5 -2 0; 0 4 250
          python/plain.npy                |             | 1.5 -2 0; 0 4 250
          python/fortran.npy              |             | 1.5 -2 0; 0 4 250
          python/big-endian.npy           |             | 1.5 -2 0; 0 4 250
          python/compressed.npz           |             | 1.5 -2 0; 0 4 250
          python/arrays.npz               | v           | 1 -2
          python/arrays.npz               | k           | 0.25
          python/arrays.npz               | U           | 1e19 3
          python/arrays.npz               | L           | 1 0; 0 1
          python/symmetric.mtx            |             | 2 1; 1 3
          python/symmetric-coordinate.mtx |             | 2 1; 1 3
          python/skew.mtx                 |             | 0 -1; 1 0
          """)
  void eachTypeGivesItsMatrix(String file, String variable, String matrix) throws IOException {
    double[][] expected = Read.matrix(matrix);

    read(file, bytes(file), variable, expected[0].length).gives(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"octave/display-wide.txt", "python/print-wrapped.txt"})
  void aWidePrintIsPutTogether(String file) throws IOException {
    double[][] expected = new double[2][];
    Arrays.setAll(
        expected, i -> IntStream.range(0, 20).mapToDouble(j -> 20 * i + j + 1.5).toArray());

    read(file, bytes(file), null, 20).gives(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          octave/several.txt         |        | needs the key 'variable'. It holds: M, k, L
          octave/several.txt         | Z      | Z is of Octave's type 'complex matrix'
          octave/several.txt         | note   | note is of Octave's type 'string'
          octave/several.txt         | N      | N is an array of 3 dimensions
          octave/several.txt         | A      | has no variable 'A'
          octave/display-sparse.txt  |        | is not a number
          octave/v4.mat              | note   | note is text
          octave/v4.mat              | Z      | Z is complex
          octave/v7.mat              | Z      | Z is complex
          octave/v7.mat              | N      | N is an array of 3 dimensions
          octave/v7.mat              | note   | note is text
          octave/v6.mat              | C      | C is a cell array
          octave/v7.mat              | pair.A | pair is an array of structs
          octave/v7.mat              | sys    | Name one of them: sys.A, sys.name, sys.inner.k
          octave/v7.mat              | sys.B  | has no variable 'sys.B'
          octave/objects-v6.mat      | G      | G is an object of class tf
          octave/objects-v7.mat      | descriptor.a | ssdata(descriptor)
          octave/objects.txt         | descriptor.a | ssdata(descriptor)
          octave/objects.txt         | plant  | plant.A, plant.B, plant.C, plant.D
          octave/binary.mat          |        | binary format

          octave/hdf5.mat            |        | HDF5
          python/complex.npy         |        | is complex
          python/cube.npy            |        | 3 dimensions
          python/objects.npy         |        | Python objects
          python/records.npy         |        | records
          python/plain.npy           | M      | 'variable' does not apply
          python/arrays.npz          | H      | H has NumPy's type f2
          python/arrays.npz          | nan    | (1, 2) as NaN
          python/sparse.npz          | data   | sparse matrix of SciPy
          python/complex.mtx         |        | is complex
          python/print-shortened.txt |        | left out entries
          python/repr-shortened.txt  |        | left out entries
          python/frame-shortened.txt |        | left out entries
          """)
  void whatIsNoMatrixIsRefusedForItsCause(String file, String variable, String cause)
      throws IOException {
    assertThat(read(file, bytes(file), variable, 2).error)
        .contains(cause)
        .doesNotContain("damaged");
  }

  @Test
  void pandasNumberedHeaderIsDoubtedUntilItIsSettled() throws IOException {
    String text = Files.readString(FOLDER.resolve("python/numbered-header.csv"));
    double[][] withHeader = {{0, 1, 2}, M[0], M[1]};

    Read.points(text, 3, Read.NO_KEYS).gives(withHeader).noting("may be pandas' header");
    Read.points(text, 3, new FileOptions(null, null, true, null)).gives(M).noting(null);
    Read.points(text, 3, new FileOptions(null, null, false, null)).gives(withHeader).noting(null);
  }

  @ParameterizedTest
  @CsvSource({"octave/v4.mat,k", "octave/v7.mat,pair", "python/v5.mat,sys.A", "python/plain.npy,"})
  void aFileThatIsCutShortIsRefused(String file, String variable) throws IOException {
    byte[] whole = bytes(file);

    assertThat(read(file, Arrays.copyOf(whole, whole.length - 3), variable, 3).error)
        .contains("damaged or cut short");
  }

  @Test
  void aLengthThatNoFileCouldHoldIsDamage() throws IOException {
    byte[] bytes = bytes("octave/v6.mat");
    int lengthOfFirstFlags = MatLevel5.HEADER_BYTES + 12;
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(lengthOfFirstFlags, 0x7FFFFFF0);

    assertThat(read("A.mat", bytes, "M", 3).error).contains("damaged");
  }

  /** Only MATLAB writes such a variable, so its bytes are put together here. */
  @Test
  void aMatlabObjectIsNamedAndSpoilsNoOtherVariable() throws IOException {
    ByteBuffer file = ByteBuffer.allocate(1_000).order(ByteOrder.LITTLE_ENDIAN);
    file.put(bytes("python/v5.mat"));
    IntStream.of(14, 120, 6, 8, 17, 0).forEach(file::putInt);
    for (String word : List.of("G", "MCOS", "ss")) {
      file.putShort((short) 1).putShort((short) word.length());
      file.put(Arrays.copyOf(word.getBytes(StandardCharsets.US_ASCII), 4));
    }
    IntStream.of(14, 72, 6, 8, 13, 0, 5, 8, 6, 1, 1, 0, 6, 24, 0xDD000000, 2, 1, 1, 1, 1)
        .forEach(file::putInt);
    byte[] bytes = Arrays.copyOf(file.array(), file.position());

    assertThat(read("G.mat", bytes, "G.A", 3).error)
        .contains("G is a MATLAB object of class ss", "ssdata(G)");
    read("G.mat", bytes, "sys.A", 3).gives(M);
  }

  @ParameterizedTest
  @CsvSource({"xl/workbook.xml,1,Save the table as CSV", "A.npy,33,limit of 32 MB"})
  void otherArchivesAreRefused(String entry, int megabytes, String cause) throws IOException {
    var archive = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(archive)) {
      zip.setLevel(1);
      zip.putNextEntry(new ZipEntry(entry));
      zip.write(new byte[megabytes << 20]);
    }

    assertThat(read("A.npz", archive.toByteArray(), null, 2).error).contains(cause);
  }
}
