package org.tubempc.examples;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.simpleName;
import static com.tngtech.archunit.core.domain.properties.HasModifiers.Predicates.modifier;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CODE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.tubempc");
  private static final String[] CORE = {
    "org.tubempc", "org.tubempc.sets", "org.tubempc.rpi", "org.tubempc.lp", "org.tubempc.internal.."
  };

  private static final String[] STEP = {
    "..mpc.internal.problem",
    "..mpc.internal.terms",
    "..mpc.internal.solve",
    "..mpc.internal.verify",
    "..mpc.internal.runtime"
  };

  @Test
  void dependenciesPointOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("rpi-core")
        .definedBy(CORE)
        .layer("tube-mpc")
        .definedBy("org.tubempc.mpc..")
        .layer("simulator")
        .definedBy("org.tubempc.simulator..")
        .layer("examples")
        .definedBy("org.tubempc.examples..")
        .whereLayer("examples")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("simulator")
        .mayOnlyBeAccessedByLayers("examples")
        .whereLayer("tube-mpc")
        .mayOnlyBeAccessedByLayers("simulator", "examples")
        .ensureAllClassesAreContainedInArchitecture()
        .check(CODE);
  }

  @Test
  void theLibrariesKnowNoFilesRandomnessConsoleOrThreads() {
    var libraries = resideInAnyPackage(CORE).or(resideInAnyPackage("org.tubempc.mpc.."));

    noClasses()
        .that(libraries)
        // It reads the C runtime from its own jar.
        .and()
        .doNotHaveSimpleName("CTemplate")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(nio\\..*|io\\.(?!Serializable).*|util\\.(.*Random.*|logging\\..*|concurrent\\.Executor.*)|lang\\.Thread)")
        .check(CODE);
  }

  @Test
  void outsideRpiCoreOnlyItsApiAndItsSmallHelpersAreKnown() {
    noClasses()
        .that()
        .resideOutsideOfPackages(CORE)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.tubempc.internal.*..")
        .check(CODE);
  }

  @Test
  void theSimulatorKnowsNoControllerInternals() {
    noClasses()
        .that()
        .resideInAPackage("org.tubempc.simulator..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.tubempc.mpc.internal..")
        .check(CODE);
  }

  @Test
  void theStepDoesNotKnowTheShapeOfItsTube() {
    noClasses()
        .that(resideInAnyPackage(STEP).and(not(simpleName("Redesigner"))))
        .should()
        .dependOnClassesThat()
        .haveNameMatching("org\\.tubempc\\..*\\.(Rigid\\w*|Growing\\w*|TubeShape)")
        .check(CODE);
  }

  @Test
  void theStepAndTheExportOnlyReadADesign() {
    noClasses()
        .that(resideInAnyPackage(STEP).or(resideInAnyPackage("..mpc.internal.export")))
        .and()
        .haveNameNotMatching(".*\\.(Redesigner|Update)")
        .should()
        .callMethodWhere(
            target(nameMatching("fit|use|copyFrom|replace|widen"))
                .and(target(owner(nameMatching(".*\\.(Design|Designer|Tightening|Tube\\w*)")))))
        .check(CODE);
  }

  @Test
  void theVerifierSharesNothingWithTheSolver() {
    classes()
        .that()
        .resideInAPackage("..mpc.internal.verify")
        .should()
        .onlyDependOnClassesThat(
            resideInAnyPackage(
                    "java..",
                    "org.jspecify..",
                    "org.tubempc.internal",
                    "org.tubempc.mpc.internal",
                    "..mpc.internal.verify",
                    "..mpc.internal.problem",
                    "..mpc.internal.design..")
                .and(not(nameMatching(".*\\.(LiftedDynamics|ResponseTable)"))))
        .check(CODE);
    noClasses()
        .that()
        .resideInAnyPackage("..mpc.internal.solve", "..mpc.internal.qp", "..mpc.internal.terms")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..mpc.internal.verify")
        .check(CODE);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("org.(**)").should().beFreeOfCycles().check(CODE);
  }

  @Test
  void onlyConstantsAreSharedAcrossPackages() {
    fields()
        .that()
        .areDeclaredInClassesThat()
        .resideOutsideOfPackage("..examples.benchmark..")
        .and(modifier(JavaModifier.PUBLIC).or(modifier(JavaModifier.PROTECTED)))
        .should()
        .beStatic()
        .andShould()
        .beFinal()
        .check(CODE);
  }

  @Test
  void theControllerItsBuilderAndItsDesignMeetOnlyInTheirFactoryMethods() {
    Set<String> trio = Set.of("TubeMpc", "TubeMpcBuilder", "TubeDesign");

    assertThat(
            CODE.stream()
                .filter(type -> type.getPackageName().equals("org.tubempc.mpc"))
                .flatMap(type -> type.getAccessesFromSelf().stream())
                .filter(
                    use ->
                        trio.contains(use.getTargetOwner().getSimpleName())
                            && !use.getTargetOwner().equals(use.getOriginOwner()))
                .map(use -> use.getOriginOwner().getSimpleName() + "." + use.getOrigin().getName()))
        .containsOnly(
            "CSource.of",
            "CSource.<init>",
            "TubeMpc.builder",
            "TubeMpc.<init>",
            "TubeMpc.design",
            "TubeMpc.reset",
            "TubeMpcBuilder.build",
            "TubeMpcBuilder.design",
            "TubeDesign.newController",
            "TubeDesign.toBuilder");
  }

  @Test
  void theCertificateCheckerSharesNoCode() {
    classes()
        .that()
        .resideInAPackage("org.tubempc.internal.check")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("java.lang..", "org.jspecify..")
        .check(CODE);
  }

  @Test
  void examplesUseOnlyThePublicApiExceptToDrawThePaper() {
    noClasses()
        .that()
        .resideInAPackage("org.tubempc.examples..")
        .and(not(JavaClass.Predicates.belongToAnyOf(Paper.class)))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.tubempc..internal..")
        .check(CODE);
  }

  @Test
  void thePublicApiShowsOnlyItselfTheJdkAndEjml() {
    List<JavaMember> api =
        CODE.stream()
            .filter(
                type ->
                    isPublic(type.getModifiers())
                        && !type.getPackageName().matches(".*\\.(internal|examples).*"))
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> isPublic(member.getModifiers()))
            .toList();

    assertThat(api).hasSizeGreaterThan(200);
    assertThat(
            api.stream()
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .map(type -> type.getBaseComponentType().getName())
                .distinct())
        .allMatch(
            name ->
                name.matches("\\w+|java\\..*|org\\.ejml\\.data\\..*|org\\.tubempc\\..*")
                    && !name.contains(".internal."));
  }

  private static boolean isPublic(Set<JavaModifier> modifiers) {
    return modifiers.contains(JavaModifier.PUBLIC);
  }
}
