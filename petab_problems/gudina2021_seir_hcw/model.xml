<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="seir" name="SEIR" substanceUnits="person" timeUnits="day" extentUnits="person">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Susceptible, exposed, infectious and recovered people in one well-mixed population. The equations follow appendix 3 of Lancet Global Health 2021; 9: e1517-27.</p>
      </body>
    </notes>
    <listOfUnitDefinitions>
      <unitDefinition id="person">
        <listOfUnits>
          <unit kind="item" exponent="1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="day">
        <listOfUnits>
          <unit kind="second" exponent="1" scale="0" multiplier="86400"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="per_day">
        <listOfUnits>
          <unit kind="second" exponent="-1" scale="0" multiplier="86400"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="person_per_day">
        <listOfUnits>
          <unit kind="item" exponent="1" scale="0" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="86400"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="region" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="S" name="Susceptible" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E" name="Exposed" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I" name="Infectious" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R" name="Recovered" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="beta" name="Transmission rate" value="0.09" units="per_day" constant="true"/>
      <parameter id="incubation_period" name="Incubation period" value="5" units="day" constant="true"/>
      <parameter id="recovery_time" name="Recovery time" value="15" units="day" constant="true"/>
      <parameter id="I0" name="Infectious at the start" value="1" units="person" constant="true"/>
      <parameter id="S0" name="Susceptible at the start" value="510" units="person" constant="true"/>
      <parameter id="N" name="Population" units="person" constant="false"/>
      <parameter id="seroprevalence" name="Seroprevalence" units="dimensionless" constant="false"/>
      <parameter id="infected_share" name="Exposed or infectious" units="dimensionless" constant="false"/>
      <parameter id="ever_infected" name="Ever infected" units="dimensionless" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="S">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> S0 </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="I">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> I0 </ci>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="N">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S </ci>
            <ci> E </ci>
            <ci> I </ci>
            <ci> R </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="seroprevalence">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <ci> R </ci>
            <ci> N </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infected_share">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <apply>
              <plus/>
              <ci> E </ci>
              <ci> I </ci>
            </apply>
            <ci> N </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="ever_infected">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <apply>
              <minus/>
              <ci> N </ci>
              <ci> S </ci>
            </apply>
            <ci> N </ci>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="infection" reversible="false">
        <listOfReactants>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="I"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> beta </ci>
                  <ci> I </ci>
                </apply>
                <ci> N </ci>
              </apply>
              <ci> S </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="onset" reversible="false">
        <listOfReactants>
          <speciesReference species="E" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> E </ci>
              <ci> incubation_period </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recovery" reversible="false">
        <listOfReactants>
          <speciesReference species="I" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> I </ci>
              <ci> recovery_time </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
