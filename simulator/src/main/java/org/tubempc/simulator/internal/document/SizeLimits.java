package org.tubempc.simulator.internal.document;

/** Bounds on what a file may ask for, far above real use. They keep reading within a small heap. */
public final class SizeLimits {
  public static final int FILE_BYTES = 8 << 20;
  public static final int UNPACKED_BYTES = 32 << 20;
  public static final int LINE_CHARACTERS = 500_000;
  public static final int NESTING = 64;

  /** Values in a document and the files that it names, with each use of an alias counted again. */
  public static final int VALUES = 1_000_000;

  public static final int STATES = 200;
  public static final int INPUTS = 100;
  public static final int MODELS = 256;
  public static final int HORIZON = 1_000;
  public static final int DELAY = 1_000;
  public static final int ROWS = 100_000;
  public static final int LIMIT_ROWS = 2_000;
  public static final int SUBSYSTEMS = 5_000;

  private SizeLimits() {}
}
