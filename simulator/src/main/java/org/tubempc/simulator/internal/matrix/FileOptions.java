package org.tubempc.simulator.internal.matrix;

import org.jspecify.annotations.Nullable;

/**
 * The keys beside {@code file}. Each is null if it was not given.
 *
 * @param header whether a table's first row names its columns
 * @param index whether its first column names its rows
 */
record FileOptions(
    @Nullable String variable,
    @Nullable Decimal decimal,
    @Nullable Boolean header,
    @Nullable Boolean index) {
  /** The decimal mark. */
  enum Decimal {
    POINT,
    COMMA
  }

  /** Returns the variable, and refuses the keys that say something of a table. */
  @Nullable String onlyVariable(MatrixSource source) {
    if (decimal == Decimal.COMMA || Boolean.TRUE.equals(header) || Boolean.TRUE.equals(index)) {
      throw source.error("is not a table, so 'decimal', 'header' and 'index' do not apply");
    }
    return variable;
  }

  void requireNoVariable(MatrixSource source) {
    if (variable != null) {
      throw source.error("holds one matrix without a name, so 'variable' does not apply");
    }
  }

  void requireNone(MatrixSource source) {
    onlyVariable(source);
    requireNoVariable(source);
  }
}
