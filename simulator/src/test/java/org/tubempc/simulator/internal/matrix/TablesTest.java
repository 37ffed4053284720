package org.tubempc.simulator.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.simulator.internal.matrix.FileOptions.Decimal;

/** Tables that could mean two things. A tilde stands for a line end. */
class TablesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "pi/6,pi/6",
        "-pi/6;pi/6",
        "pi/6 pi/6",
        "pi\tpi",
        "\"pi / 6\",\"pi / 6\"",
        "\u03c0/6,a",
        "sqrt(2),sqrt(3)",
        "np.pi,np.pi",
        "w,-w",
        "dt/2,dt",
        "=A1,=B1",
        "O.5,O.5",
        "TRUE,FALSE",
        "2*3,1"
      })
  void aFirstRowOfFormulasIsNoHeading(String row) {
    String delimiter =
        row.contains(",") ? "," : row.contains(";") ? ";" : row.contains("\t") ? "\t" : " ";
    String table = row + "\n1_2\n3_4\n".replace("_", delimiter);

    assertThat(Read.points(table, 2, Read.NO_KEYS).error).contains("line 1", "is not a number");
    Read.points(table, 2, new FileOptions(null, null, true, null)).gives(Read.matrix("1 2; 3 4"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x1,x2",
        "d,e",
        "p,pi",
        "[m],[m/s^2]",
        "w (rad),v (1/s)",
        "Angles up to pi/6",
        "diag(Q)",
        "# *** W ***",
        "W = corners",
        "sin(theta),cos(theta)",
        "Loading...",
        ",,"
      })
  void aHeadingIsSkippedAndSaidToBe(String heading) {
    Read.points(heading + "\n1,2\n3,4\n", 2, Read.NO_KEYS)
        .gives(Read.matrix("1 2; 3 4"))
        .noting("skipped line 1 '" + heading + "'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '"1,500",2~3,4'          | POINT |       |       | 1500 2; 3 4     |
          '"1,500",2~3,4'          | COMMA |       |       | 1.5 2; 3 4      |
          '"1,500",0.5'            |       |       |       | 1500 0.5        | read '1,500' as 1500
          '"1,500","0,5"'          |       |       |       | 1.5 0.5         |
          1,500;2                  |       |       |       | 1.5 2           | read '1,500' as 1.5
          1.500;2                  |       |       |       | 1.5 2           | read '1.500' as 1.5
          1,500;2                  | POINT |       |       | 1500 2          |
          1,5~2,5                  |       |       |       | 1.5; 2.5        | commas as decimal marks
          ,0~0,7~1,8               |       |       |       | 7; 8            | as an index
          ,0,1~5,7,8~2,9,9         |       |       |       | 7 8; 9 9        | as an index
          ,0,1~,1,0                |       | false |       | 0 1; 1 0        |
          ,b~1.5,2~3,4             |       |       |       | 1.5 2; 3 4      | may be an index
          ,b~1,0.5                 |       |       |       | 1 0.5           | may be an index
          ,b~0,2~1,4               |       |       | false | 0 2; 1 4        | skipped line 1
          name,a,b~p,1,2~q,3,4     |       | true  | true  | 1 2; 3 4        |
          Title,~0,1~5,6           |       | true  |       | 5 6             | skipped line 1 'Title,'
          Title,~0,1~5,6           |       | false |       | 0 1; 5 6        | skipped line 1 'Title,'
          Title,~0,1~5,6           |       |       |       | 0 1; 5 6        | pandas' header
          name,a,b~p,1,2~q,3,4     |       |       |       | 1 2; 3 4        | as an index
          a,b~p,1,2~q,3,4          |       | true  |       | 1 2; 3 4        | as an index
          p;1,5~q;2,5              |       |       |       | 1.5; 2.5        | as an index
          ,1,2~p,5,6               |       |       |       | 5 6             | skipped line 1
          name,0,1~p,5,6           |       |       |       | 0 1; 5 6        | pandas' header
          name,0,1~p,5,6           |       | true  |       | 5 6             | skipped line 1
          '   0  1~p  5  6'        |       |       |       | 5 6             | skipped line 1
          '   a  b~0  5  6~1  7  8' |      | true  |       | 5 6; 7 8        | as an index
          '     a  b~key~p    5  6' |      |       |       | 5 6             | line 2 'key'
          yaw rate 1 2~speed 3 4   |       |       |       | 1 2; 3 4        | as an index
          '   a b~   _ _~p  5 6'   |       |       |       | 5 6             | line 2 '_ _'
          1 May,5,6~2 May,7,8      |       |       | true  | 5 6; 7 8        |
          ,a~0,1~1,3~Total,4       |       |       |       | 1; 3            | skipped line 4 'Total,4'
          p 0.33~q 0.33~sum 0.67   |       |       | true  | 0.33; 0.33      | sums up the rows above
          p,1~q,2~Mean,1.5         |       |       |       | 1; 2            | sums up the rows above
          p,1~q,2~Sum,3~Mean,1.5   |       |       |       | 1; 2            | skipped line 4
          p,1~q,2~total,4          |       |       |       | 1; 2; 4         | read line 3 'total,4' as numbers
          '# a,b~1,2~5,6'          |       | true  |       | 5 6             | line 2 '1,2'
          """)
  void keysSettleWhatIsOtherwiseSaid(
      String table, Decimal decimal, Boolean header, Boolean index, String matrix, String note) {
    double[][] expected = Read.matrix(matrix);
    var options = new FileOptions(null, decimal, header, index);

    Read.points(table.replace('~', '\n'), expected[0].length, options).gives(expected).noting(note);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '3,4~"1,500",2'      | 2 | line 2: is ambiguous
          '"1,500"~"2,250"'    | 1 | may part thousands
          1 2~...~3 4          | 2 | left out entries
          1.5,2~3              | 2 | is ragged
          p,1,2~3,4,5~q,6,7    | 2 | add 'index: true'
          1,2~3,4~Total,6      | 2 | Delete the line
          p 1 x~q 3 4          | 2 | 'x' is not a number
          p,NaN,NaN~q,3,4      | 2 | 'NaN' is not a number
          ,a,b~p,,~q,3,4       | 2 | line 2: has an empty cell
          A =~x1 1 2~B =~x1 3 4 | 2 | line 3: has no numbers
          '      a  b~zone 1 5  6' | 2 | Remove any spaces
          """)
  void whatStaysUnclearIsRefused(String table, int width, String cause) {
    assertThat(Read.points(table.replace('~', '\n'), width, Read.NO_KEYS).error).contains(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "p,NaN,2~q,3,4",
        "p,,2~q,3,4",
        "p 1 x~q 3 4",
        "NaN,2~3,4",
        "1,2,p~3,4,q",
        "1 May,1,2~2 May,3,4"
      })
  void noAdviceWouldDropARowOfData(String table) {
    assertThat(Read.points(table.replace('~', '\n'), 2, Read.NO_KEYS).error)
        .contains("line 1")
        .doesNotContain("header");
  }
}
