package org.tubempc;

/** Valid input that has no answer. The message gives the reason, and what to try. */
public final class NoSolutionException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates the exception with a reason written for the user. */
  public NoSolutionException(String reason) {
    super(reason);
  }
}
