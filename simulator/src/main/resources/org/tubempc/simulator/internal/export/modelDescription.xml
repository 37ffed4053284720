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
        initial="exact" description="0 optimal, 1 fallback, 2 recovering">
      <Integer start="0"/>
    </ScalarVariable>
    <ScalarVariable name="guaranteed" valueReference="0" causality="output" variability="discrete"
        initial="exact" description="Whether the next state keeps its limits for every w in W">
      <Boolean start="false"/>
    </ScalarVariable>
    <ScalarVariable name="reason" valueReference="1" causality="output" variability="discrete" initial="exact"
        description="0, or the CTL_REASON_ in ctl.h why the step is not guaranteed or not optimal">
      <Integer start="0"/>
    </ScalarVariable>
@FILTER@  </ModelVariables>
  <ModelStructure>
    <Outputs>
@OUTPUTS@
    </Outputs>
  </ModelStructure>
</fmiModelDescription>
