package org.tubempc;

/** Input that is malformed or does not fit the rest. The refused call has changed nothing. */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  /** The argument at fault. */
  private final String subject;

  /** What is wrong with it. */
  private final String problem;

  /** Creates the exception with the message "subject: problem". */
  public InvalidInputException(String subject, String problem) {
    super(subject + ": " + problem);
    this.subject = subject;
    this.problem = problem;
  }

  /** Returns the name of the argument at fault, such as {@code A} or {@code disturbance}. */
  public String subject() {
    return subject;
  }

  /** Returns what is wrong with it. */
  public String problem() {
    return problem;
  }
}
