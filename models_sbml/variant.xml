<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="variant" name="SEIR with a virus variant" substanceUnits="person" timeUnits="day" extentUnits="person">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>SEIR for a wild type (wt) and a variant (va) that stays infectious for longer and enters with one case at time t0. The variant also infects people who recovered from the wild type (va_wt). The equations follow appendix 3 of Lancet Global Health 2021; 9: e1517-27.</p>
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
      <species id="E_wt" name="Exposed, wild type" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I_wt" name="Infectious, wild type" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_wt" name="Recovered, wild type" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_va" name="Exposed, variant" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I_va" name="Infectious, variant" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_va" name="Recovered, variant" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_va_wt" name="Exposed, variant after wild type" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I_va_wt" name="Infectious, variant after wild type" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_va_wt" name="Recovered, variant after wild type" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="beta" name="Transmission rate" value="0.09" units="per_day" constant="true"/>
      <parameter id="incubation_period" name="Incubation period" value="5" units="day" constant="true"/>
      <parameter id="recovery_time" name="Recovery time" value="15" units="day" constant="true"/>
      <parameter id="I0" name="Infectious at the start" value="1" units="person" constant="true"/>
      <parameter id="S0" name="Susceptible at the start" value="510" units="person" constant="true"/>
      <parameter id="t0" name="Entry of the variant" value="200" units="day" constant="true"/>
      <parameter id="variant_advantage" name="Relative infectious period of the variant" value="1.35" units="dimensionless" constant="true"/>
      <parameter id="N" name="Population" units="person" constant="false"/>
      <parameter id="seroprevalence" name="Seroprevalence" units="dimensionless" constant="false"/>
      <parameter id="infected_share" name="Exposed or infectious" units="dimensionless" constant="false"/>
      <parameter id="ever_infected" name="Ever infected" units="dimensionless" constant="false"/>
      <parameter id="variant_share" name="Variant&apos;s share of current infections" units="dimensionless" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="S">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> S0 </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="I_wt">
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
            <ci> E_wt </ci>
            <ci> I_wt </ci>
            <ci> R_wt </ci>
            <ci> E_va </ci>
            <ci> I_va </ci>
            <ci> R_va </ci>
            <ci> E_va_wt </ci>
            <ci> I_va_wt </ci>
            <ci> R_va_wt </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="seroprevalence">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <apply>
              <plus/>
              <ci> R_wt </ci>
              <ci> R_va </ci>
              <ci> R_va_wt </ci>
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
              <ci> E_wt </ci>
              <ci> I_wt </ci>
              <ci> E_va </ci>
              <ci> I_va </ci>
              <ci> E_va_wt </ci>
              <ci> I_va_wt </ci>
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
      <assignmentRule variable="variant_share">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
          <apply>
            <divide/>
            <apply>
              <plus/>
              <ci> E_va </ci>
              <ci> I_va </ci>
              <ci> E_va_wt </ci>
              <ci> I_va_wt </ci>
            </apply>
            <apply>
              <plus/>
              <ci> E_wt </ci>
              <ci> I_wt </ci>
              <ci> E_va </ci>
              <ci> I_va </ci>
              <ci> E_va_wt </ci>
              <ci> I_va_wt </ci>
              <cn sbml:units="person" type="e-notation"> 1 <sep/> -12 </cn>
            </apply>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="infection_wt" reversible="false">
        <listOfReactants>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_wt" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="I_wt"/>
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
                  <ci> I_wt </ci>
                </apply>
                <ci> N </ci>
              </apply>
              <ci> S </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_va" reversible="false">
        <listOfReactants>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_va" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="I_va"/>
          <modifierSpeciesReference species="I_va_wt"/>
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
                    <ci> I_va </ci>
                    <ci> I_va_wt </ci>
                  </apply>
                </apply>
                <ci> N </ci>
              </apply>
              <ci> S </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reinfection_of_R_wt" reversible="false">
        <listOfReactants>
          <speciesReference species="R_wt" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_va_wt" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="I_va"/>
          <modifierSpeciesReference species="I_va_wt"/>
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
                    <ci> I_va </ci>
                    <ci> I_va_wt </ci>
                  </apply>
                </apply>
                <ci> N </ci>
              </apply>
              <ci> R_wt </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="onset_wt" reversible="false">
        <listOfReactants>
          <speciesReference species="E_wt" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I_wt" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> E_wt </ci>
              <ci> incubation_period </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recovery_wt" reversible="false">
        <listOfReactants>
          <speciesReference species="I_wt" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_wt" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> I_wt </ci>
              <ci> recovery_time </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="onset_va" reversible="false">
        <listOfReactants>
          <speciesReference species="E_va" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I_va" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> E_va </ci>
              <ci> incubation_period </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recovery_va" reversible="false">
        <listOfReactants>
          <speciesReference species="I_va" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_va" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> I_va </ci>
              <apply>
                <times/>
                <ci> variant_advantage </ci>
                <ci> recovery_time </ci>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="onset_va_wt" reversible="false">
        <listOfReactants>
          <speciesReference species="E_va_wt" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I_va_wt" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> E_va_wt </ci>
              <ci> incubation_period </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recovery_va_wt" reversible="false">
        <listOfReactants>
          <speciesReference species="I_va_wt" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_va_wt" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci> I_va_wt </ci>
              <apply>
                <times/>
                <ci> variant_advantage </ci>
                <ci> recovery_time </ci>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <listOfEvents>
      <event id="variant_enters" useValuesFromTriggerTime="true">
        <trigger initialValue="false" persistent="true">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <geq/>
              <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
              <ci> t0 </ci>
            </apply>
          </math>
        </trigger>
        <listOfEventAssignments>
          <eventAssignment variable="I_va">
            <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
              <apply>
                <plus/>
                <ci> I_va </ci>
                <cn sbml:units="person" type="integer"> 1 </cn>
              </apply>
            </math>
          </eventAssignment>
        </listOfEventAssignments>
      </event>
    </listOfEvents>
  </model>
</sbml>
