<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="two_population" name="SEIR for hospital workers and the community" substanceUnits="person" timeUnits="day" extentUnits="person">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>SEIR for hospital workers and the community around them. Each infects the other, and workers are alpha times as exposed to the community&apos;s cases. The equations follow appendix 3 of Lancet Global Health 2021; 9: e1517-27. As printed there, the inflow to E lacks the cross-infection terms; here it equals the outflow from S, as in the authors&apos; own model file.</p>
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
      <species id="S_hcw" name="Susceptible, hospital workers" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_hcw" name="Exposed, hospital workers" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I_hcw" name="Infectious, hospital workers" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_hcw" name="Recovered, hospital workers" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="S_community" name="Susceptible, community" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_community" name="Exposed, community" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I_community" name="Infectious, community" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_community" name="Recovered, community" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="beta" name="Transmission rate" value="0.09" units="per_day" constant="true"/>
      <parameter id="incubation_period" name="Incubation period" value="5" units="day" constant="true"/>
      <parameter id="recovery_time" name="Recovery time" value="15" units="day" constant="true"/>
      <parameter id="I0" name="Infectious at the start" value="1" units="person" constant="true"/>
      <parameter id="alpha" name="Relative risk of hospital workers" value="1.5" units="dimensionless" constant="true"/>
      <parameter id="S0_hcw" name="Hospital workers susceptible at the start" value="510" units="person" constant="true"/>
      <parameter id="S0_community" name="Community members susceptible at the start" value="100000" units="person" constant="true"/>
      <parameter id="seroprevalence_hcw" name="Seroprevalence, hospital workers" units="dimensionless" constant="false"/>
      <parameter id="seroprevalence_community" name="Seroprevalence, community" units="dimensionless" constant="false"/>
      <parameter id="N" name="Population" units="person" constant="false"/>
      <parameter id="seroprevalence" name="Seroprevalence" units="dimensionless" constant="false"/>
      <parameter id="infected_share" name="Exposed or infectious" units="dimensionless" constant="false"/>
      <parameter id="ever_infected" name="Ever infected" units="dimensionless" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="S_hcw">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> S0_hcw </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S_community">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> S0_community </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="I_community">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> I0 </ci>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="seroprevalence_hcw">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <ci> R_hcw </ci>
            <apply>
              <plus/>
              <ci> S_hcw </ci>
              <ci> E_hcw </ci>
              <ci> I_hcw </ci>
              <ci> R_hcw </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="seroprevalence_community">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <ci> R_community </ci>
            <apply>
              <plus/>
              <ci> S_community </ci>
              <ci> E_community </ci>
              <ci> I_community </ci>
              <ci> R_community </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_hcw </ci>
            <ci> E_hcw </ci>
            <ci> I_hcw </ci>
            <ci> R_hcw </ci>
            <ci> S_community </ci>
            <ci> E_community </ci>
            <ci> I_community </ci>
            <ci> R_community </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="seroprevalence">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <apply>
              <plus/>
              <ci> R_hcw </ci>
              <ci> R_community </ci>
            </apply>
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
              <ci> E_hcw </ci>
              <ci> I_hcw </ci>
              <ci> E_community </ci>
              <ci> I_community </ci>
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
              <apply>
                <plus/>
                <ci> S_hcw </ci>
                <ci> S_community </ci>
              </apply>
            </apply>
            <ci> N </ci>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="infection_hcw" reversible="false">
        <listOfReactants>
          <speciesReference species="S_hcw" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_hcw" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="I_community"/>
          <modifierSpeciesReference species="I_hcw"/>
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
                  <apply>
                    <plus/>
                    <ci> I_hcw </ci>
                    <apply>
                      <times/>
                      <ci> alpha </ci>
                      <ci> I_community </ci>
                    </apply>
                  </apply>
                </apply>
                <ci> N </ci>
              </apply>
              <ci> S_hcw </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="onset_hcw" reversible="false">
        <listOfReactants>
          <speciesReference species="E_hcw" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I_hcw" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> E_hcw </ci>
              <ci> incubation_period </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recovery_hcw" reversible="false">
        <listOfReactants>
          <speciesReference species="I_hcw" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_hcw" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> I_hcw </ci>
              <ci> recovery_time </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_community" reversible="false">
        <listOfReactants>
          <speciesReference species="S_community" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_community" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="I_community"/>
          <modifierSpeciesReference species="I_hcw"/>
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
                  <apply>
                    <plus/>
                    <ci> I_hcw </ci>
                    <ci> I_community </ci>
                  </apply>
                </apply>
                <ci> N </ci>
              </apply>
              <ci> S_community </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="onset_community" reversible="false">
        <listOfReactants>
          <speciesReference species="E_community" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I_community" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> E_community </ci>
              <ci> incubation_period </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recovery_community" reversible="false">
        <listOfReactants>
          <speciesReference species="I_community" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_community" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> I_community </ci>
              <ci> recovery_time </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
