<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="@TITLE@" guid="@GUID@"
    description="A tube model predictive controller" generationTool="tubempc"
    variableNamingConvention="structured" numberOfEventIndicators="0">
  <CoSimulation modelIdentifier="ctl" canHandleVariableCommunicationStepSize="true"
      canNotUseMemoryManagementFunctions="true" canGetAndSetFMUstate="true">
    <SourceFiles>
@SOURCES@
    </SourceFiles>
  </CoSimulation>
  <LogCategories>
    <Category name="logStatusWarning"/>
    <Category name="logStatusError"/>
  </LogCategories>
  <DefaultExperiment startTime="0" stepSize="@STEP@"/>
  <ModelVariables>
@VARIABLES@
    <ScalarVariable name="status" valueReference="0" causality="output" variability="discrete"
        initial="calculated" description="0 optimal, 1 fallback, 2 recovering">
      <Integer/>
    </ScalarVariable>
    <ScalarVariable name="guaranteed" valueReference="0" causality="output" variability="discrete"
        initial="calculated" description="Whether the next state keeps its limits for every w in W">
      <Boolean/>
    </ScalarVariable>
    <ScalarVariable name="reason" valueReference="1" causality="output" variability="discrete"
        initial="calculated" description="0, a CTL_REASON_ of ctl.h, or 100 after a step that passed a sample">
      <Integer/>
    </ScalarVariable>
@FILTER@  </ModelVariables>
  <ModelStructure>
    <Outputs>
@OUTPUTS@
    </Outputs>
    <InitialUnknowns>
@CALCULATED@
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
