    <ScalarVariable name="filtered" valueReference="1" causality="output" variability="discrete"
        initial="calculated" description="Whether u differs from the wanted input">
      <Boolean/>
    </ScalarVariable>
    <ScalarVariable name="hasWanted" valueReference="2" causality="input" variability="discrete"
        description="1 lets the wanted input through, and 0 hands control to the MPC">
      <Integer start="1"/>
    </ScalarVariable>
