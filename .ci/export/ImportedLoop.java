import java.io.File;
import java.io.IOException;
import java.util.Random;
import no.ntnu.ihb.fmi4j.importer.fmi2.CoSimulationSlave;
import no.ntnu.ihb.fmi4j.importer.fmi2.Fmu;

/** Closes the loop of a double integrator through exported units, in the importer FMI4j. */
final class ImportedLoop {
  private final CoSimulationSlave unit;
  private final Random random = new Random(1);
  private double position;
  private double speed;
  private double time;

  private ImportedLoop(Fmu fmu, double position, double speed) {
    this.position = position;
    this.speed = speed;
    unit = fmu.asCoSimulationFmu().newInstance();
    require(unit.simpleSetup(), "the unit starts");
  }

  /**
   * Takes the unit of double-integrator.yaml, one with a delay, a sensor and a reference, one with
   * an iteration limit, and that of joystick.yaml.
   */
  public static void main(String[] args) throws IOException {
    try (Fmu plain = Fmu.from(new File(args[0]));
        Fmu tracking = Fmu.from(new File(args[1]));
        Fmu limited = Fmu.from(new File(args[2]));
        Fmu joystick = Fmu.from(new File(args[3]))) {
      new ImportedLoop(plain, -5, -2).regulate();
      require(tracking.getModelDescription().getModelName().contains("<xml> & \""), "the title");
      new ImportedLoop(tracking, -3, 0).track();
      new ImportedLoop(limited, -5, -2).start();
      new ImportedLoop(joystick, 0, 0).filter();
    }
    System.out.println("FMI4j kept every limit in closed loops through four FMUs.");
  }

  private void regulate() {
    double[] lower = {-0.1, -0.1};
    double[] upper = {0.1, 0.1};
    for (int k = 0; k < 60; k++) {
      if (k == 25) {
        lower = new double[] {-0.3, -0.4};
        upper = new double[] {0.1, 0.2};
        write("lower", lower);
        write("upper", upper);
      }
      write("x", position, speed);
      require(step(1), "the step is taken");
      move(
          input(),
          (random.nextBoolean() ? lower : upper)[0],
          (random.nextBoolean() ? lower : upper)[1]);
    }
    write("upper", 5, 5);
    write("x", position, speed);
    step(1);
    require(!isGuaranteed(), "too large a W ends the guarantee");
    int[] reason = new int[1];
    unit.readInteger(reference("reason"), reason);
    require(reason[0] == 2, "the reason is the rejected update");
  }

  private void start() {
    write("x", position, speed);
    require(step(1) && isGuaranteed(), "the first plan is prepared");
  }

  private void filter() {
    write("wanted", 0.3);
    for (int k = 0; k < 40; k++) {
      write("x", position, speed);
      require(step(1) && flag("filtered") == (input() != 0.3), "a change is reported");
      require(k > 2 || input() == 0.3, "a safe input passes");
      move(input(), 0.09, 0.09);
    }
    require(position > 9.5, "the pilot gets near the wall");
    unit.writeInteger(reference("hasWanted"), new int[] {0});
    write("x", position, speed);
    require(step(1) && input() < -0.5 && !flag("filtered"), "the MPC takes over");
  }

  // Here the master steps twice as often as the controller samples.
  private void track() {
    double onItsWay = 0;
    write("reference", 4);
    for (int k = 0; k < 80; k++) {
      write("y", position);
      require(step(0.05), "the sample is taken");
      double input = input();
      write("y", 1e6);
      require(step(0.05) && input() == input, "the input is held");
      move(onItsWay, 0.005, 0.01);
      onItsWay = input;
    }
    require(Math.abs(position - 4) < 0.01, "the reference is reached, but not " + position);
    write("y", position);
    step(0.25);
    require(!isGuaranteed(), "a step past a sample ends the guarantee");
  }

  private boolean step(double seconds) {
    boolean taken = unit.doStep(time, seconds);
    time += seconds;
    return taken;
  }

  private void move(double input, double firstPush, double secondPush) {
    require(isGuaranteed(), "the step is guaranteed");
    position += speed + 0.5 * input + firstPush;
    speed += input + secondPush;
    require(
        Math.abs(position) <= 10 && Math.abs(speed) <= 2 + 1e-8 && Math.abs(input) <= 1, "limits");
  }

  private long[] reference(String name) {
    return new long[] {unit.getModelDescription().getVariableByName(name).getValueReference()};
  }

  private void write(String vector, double... values) {
    for (int i = 0; i < values.length; i++) {
      unit.writeReal(reference(vector + "[" + (i + 1) + "]"), new double[] {values[i]});
    }
  }

  private double input() {
    double[] value = new double[1];
    unit.readReal(reference("u[1]"), value);
    return value[0];
  }

  private boolean isGuaranteed() {
    return flag("guaranteed");
  }

  private boolean flag(String name) {
    boolean[] value = new boolean[1];
    unit.readBoolean(reference(name), value);
    return value[0];
  }

  private static void require(boolean condition, String expected) {
    if (!condition) {
      throw new AssertionError("expected: " + expected);
    }
  }
}
