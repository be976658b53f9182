<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="skrip2021" name="Interventions in Montserrado County (Skrip et al. 2021)" substanceUnits="person" timeUnits="day" extentUnits="person">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>SARS-CoV-2 in Montserrado County, Liberia, in seven urban poor communities and the rest of the county. Rebuilt from the supplement of Skrip et al. 2021, Epidemics 37: 100529. Time 1 is 16 March 2020.</p>
        <p>Parameters named &apos;assumed&apos; are not in the supplement. Those named &apos;drawn&apos; vary in calibration, and the values here are illustrative.</p>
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
      <species id="S_west_point" name="Susceptible (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HS_west_point" name="Household of a case (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_west_point" name="Exposed (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="EH_west_point" name="Quarantined (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="A_west_point" name="Asymptomatic (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I1_west_point" name="Mild (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I2_west_point" name="Severe (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HI_west_point" name="Home isolation (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="H_west_point" name="Hospital (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_west_point" name="Recovered (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F_west_point" name="Awaiting burial (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D_west_point" name="Buried (West Point)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="S_new_kru_town" name="Susceptible (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HS_new_kru_town" name="Household of a case (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_new_kru_town" name="Exposed (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="EH_new_kru_town" name="Quarantined (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="A_new_kru_town" name="Asymptomatic (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I1_new_kru_town" name="Mild (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I2_new_kru_town" name="Severe (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HI_new_kru_town" name="Home isolation (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="H_new_kru_town" name="Hospital (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_new_kru_town" name="Recovered (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F_new_kru_town" name="Awaiting burial (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D_new_kru_town" name="Buried (New Kru Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="S_clara_town" name="Susceptible (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HS_clara_town" name="Household of a case (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_clara_town" name="Exposed (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="EH_clara_town" name="Quarantined (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="A_clara_town" name="Asymptomatic (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I1_clara_town" name="Mild (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I2_clara_town" name="Severe (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HI_clara_town" name="Home isolation (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="H_clara_town" name="Hospital (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_clara_town" name="Recovered (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F_clara_town" name="Awaiting burial (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D_clara_town" name="Buried (Clara Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="S_logan_town" name="Susceptible (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HS_logan_town" name="Household of a case (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_logan_town" name="Exposed (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="EH_logan_town" name="Quarantined (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="A_logan_town" name="Asymptomatic (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I1_logan_town" name="Mild (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I2_logan_town" name="Severe (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HI_logan_town" name="Home isolation (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="H_logan_town" name="Hospital (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_logan_town" name="Recovered (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F_logan_town" name="Awaiting burial (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D_logan_town" name="Buried (Logan Town)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="S_jallah" name="Susceptible (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HS_jallah" name="Household of a case (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_jallah" name="Exposed (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="EH_jallah" name="Quarantined (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="A_jallah" name="Asymptomatic (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I1_jallah" name="Mild (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I2_jallah" name="Severe (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HI_jallah" name="Home isolation (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="H_jallah" name="Hospital (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_jallah" name="Recovered (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F_jallah" name="Awaiting burial (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D_jallah" name="Buried (Jallah)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="S_slipway" name="Susceptible (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HS_slipway" name="Household of a case (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_slipway" name="Exposed (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="EH_slipway" name="Quarantined (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="A_slipway" name="Asymptomatic (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I1_slipway" name="Mild (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I2_slipway" name="Severe (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HI_slipway" name="Home isolation (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="H_slipway" name="Hospital (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_slipway" name="Recovered (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F_slipway" name="Awaiting burial (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D_slipway" name="Buried (Slipway)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="S_peace_island" name="Susceptible (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HS_peace_island" name="Household of a case (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_peace_island" name="Exposed (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="EH_peace_island" name="Quarantined (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="A_peace_island" name="Asymptomatic (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I1_peace_island" name="Mild (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I2_peace_island" name="Severe (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HI_peace_island" name="Home isolation (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="H_peace_island" name="Hospital (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_peace_island" name="Recovered (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F_peace_island" name="Awaiting burial (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D_peace_island" name="Buried (Peace Island)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="S_rest" name="Susceptible (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HS_rest" name="Household of a case (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_rest" name="Exposed (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="EH_rest" name="Quarantined (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="A_rest" name="Asymptomatic (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I1_rest" name="Mild (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I2_rest" name="Severe (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="HI_rest" name="Home isolation (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="H_rest" name="Hospital (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="R_rest" name="Recovered (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F_rest" name="Awaiting burial (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="D_rest" name="Buried (Rest of the county)" compartment="region" initialAmount="0" substanceUnits="person" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="birth_rate" name="Birth rate" value="8.65753424657534e-05" units="per_day" constant="true"/>
      <parameter id="death_rate" name="Background death rate" value="1.94520547945205e-05" units="per_day" constant="true"/>
      <parameter id="incubation_time" name="Incubation period (drawn)" value="5.1" units="day" constant="true"/>
      <parameter id="recovery_time" name="Time to recovery (drawn)" value="9.5" units="day" constant="true"/>
      <parameter id="death_time" name="Time to death of severe cases (drawn)" value="16.1" units="day" constant="true"/>
      <parameter id="burial_time" name="Time to burial (assumed)" value="2" units="day" constant="true"/>
      <parameter id="asymptomatic_share" name="Share of infections that stay asymptomatic" value="0.179" units="dimensionless" constant="true"/>
      <parameter id="severe_share" name="Share of symptomatic cases that are severe (drawn)" value="0.15" units="dimensionless" constant="true"/>
      <parameter id="fatality" name="Share of severe cases that die" value="0.132" units="dimensionless" constant="true"/>
      <parameter id="silent_infectiousness" name="Infectiousness without symptoms, relative to mild cases" value="0.625" units="dimensionless" constant="true"/>
      <parameter id="severe_infectiousness" name="Infectiousness of severe cases, relative to mild ones" value="1.1" units="dimensionless" constant="true"/>
      <parameter id="beta" name="Chance of infection per contact, less vulnerable (drawn)" value="0.027" units="dimensionless" constant="true"/>
      <parameter id="beta_ratio" name="Chance of infection per contact, urban poor over less vulnerable (drawn)" value="1.5" units="dimensionless" constant="true"/>
      <parameter id="contacts_poor" name="Contacts, urban poor (drawn)" value="10.3" units="per_day" constant="true"/>
      <parameter id="contacts_rest" name="Contacts, less vulnerable (drawn)" value="7.4" units="per_day" constant="true"/>
      <parameter id="burial_contacts" name="Contacts per burial (drawn)" value="56" units="dimensionless" constant="true"/>
      <parameter id="household_contacts" name="Extra contacts in the household of a case" value="1" units="per_day" constant="true"/>
      <parameter id="household_members" name="Other members of a case&apos;s household (assumed)" value="4" units="dimensionless" constant="true"/>
      <parameter id="other_zone_poor" name="Share of contacts in other urban poor communities" value="0.025" units="dimensionless" constant="true"/>
      <parameter id="other_group_poor" name="Share of the urban poor&apos;s contacts with the less vulnerable" value="0.017" units="dimensionless" constant="true"/>
      <parameter id="other_group_rest" name="Share of the less vulnerable&apos;s contacts with the urban poor" value="0.00900900900900901" units="dimensionless" constant="true"/>
      <parameter id="first_cases" name="Exposed travellers at the start (assumed)" value="1" units="person" constant="true"/>
      <parameter id="importation_rate" name="Exposed travellers arriving by air (assumed, drawn)" value="0.5" units="person_per_day" constant="true"/>
      <parameter id="emergency_starts" name="Start of the state of emergency; the airport closes" value="26" units="day" constant="true"/>
      <parameter id="emergency_ends" name="End of the state of emergency (assumed)" value="129" units="day" constant="true"/>
      <parameter id="self_isolation" name="Share of the ceiling on home isolation that lasts after the emergency" value="0" units="dimensionless" constant="true"/>
      <parameter id="isolation_ceiling_poor" name="Most mild cases that isolate, urban poor" value="0.283" units="dimensionless" constant="true"/>
      <parameter id="isolation_ceiling_rest" name="Most mild cases that isolate, less vulnerable" value="0.6779" units="dimensionless" constant="true"/>
      <parameter id="quarantine_ceiling_poor" name="Most contacts that quarantine, urban poor" value="0.283" units="dimensionless" constant="true"/>
      <parameter id="quarantine_ceiling_rest" name="Most contacts that quarantine, less vulnerable" value="0.6779" units="dimensionless" constant="true"/>
      <parameter id="hospital_ceiling" name="Most severe cases that go to hospital" value="0.3" units="dimensionless" constant="true"/>
      <parameter id="care_delay_poor" name="Time to isolation or hospital, urban poor (drawn)" value="5.33" units="day" constant="true"/>
      <parameter id="care_delay_rest" name="Time to isolation or hospital, less vulnerable (drawn)" value="4.58" units="day" constant="true"/>
      <parameter id="tracing_effectiveness" name="Share of cases that were listed contacts (assumed)" value="0.33" units="dimensionless" constant="true"/>
      <parameter id="listed_contacts" name="Contacts listed per case, set against daily contacts (assumed)" value="8" units="per_day" constant="true"/>
      <parameter id="cooperation" name="Share of contacts who cooperate" value="0.84" units="dimensionless" constant="true"/>
      <parameter id="population_west_point" name="Population, West Point" value="79592" units="person" constant="true"/>
      <parameter id="population_new_kru_town" name="Population, New Kru Town" value="13524" units="person" constant="true"/>
      <parameter id="population_clara_town" name="Population, Clara Town" value="48245" units="person" constant="true"/>
      <parameter id="population_logan_town" name="Population, Logan Town" value="15523" units="person" constant="true"/>
      <parameter id="population_jallah" name="Population, Jallah" value="8650" units="person" constant="true"/>
      <parameter id="population_slipway" name="Population, Slipway" value="12461" units="person" constant="true"/>
      <parameter id="population_peace_island" name="Population, Peace Island" value="10713" units="person" constant="true"/>
      <parameter id="population_rest" name="Population, Rest of the county" value="1062759" units="person" constant="true"/>
      <parameter id="ramp" name="Six steps of five days up to each ceiling" units="dimensionless" constant="false"/>
      <parameter id="hospitalised" name="Share of severe cases that go to hospital" units="dimensionless" constant="false"/>
      <parameter id="severe_time" name="Mean length of severe illness" units="day" constant="true"/>
      <parameter id="isolated_poor" name="Share of mild cases that isolate (Urban poor)" units="dimensionless" constant="false"/>
      <parameter id="traced_poor" name="Share of new infections that are quarantined (Urban poor)" units="dimensionless" constant="false"/>
      <parameter id="mild_exit_poor" name="Rate at which mild cases leave the community (Urban poor)" units="per_day" constant="false"/>
      <parameter id="severe_exit_poor" name="Rate at which severe cases leave the community (Urban poor)" units="per_day" constant="false"/>
      <parameter id="isolated_rest" name="Share of mild cases that isolate (Less vulnerable)" units="dimensionless" constant="false"/>
      <parameter id="traced_rest" name="Share of new infections that are quarantined (Less vulnerable)" units="dimensionless" constant="false"/>
      <parameter id="mild_exit_rest" name="Rate at which mild cases leave the community (Less vulnerable)" units="per_day" constant="false"/>
      <parameter id="severe_exit_rest" name="Rate at which severe cases leave the community (Less vulnerable)" units="per_day" constant="false"/>
      <parameter id="N_west_point" name="Living (West Point)" units="person" constant="false"/>
      <parameter id="infectious_west_point" name="Infectious, as mild cases (West Point)" units="person" constant="false"/>
      <parameter id="N_new_kru_town" name="Living (New Kru Town)" units="person" constant="false"/>
      <parameter id="infectious_new_kru_town" name="Infectious, as mild cases (New Kru Town)" units="person" constant="false"/>
      <parameter id="N_clara_town" name="Living (Clara Town)" units="person" constant="false"/>
      <parameter id="infectious_clara_town" name="Infectious, as mild cases (Clara Town)" units="person" constant="false"/>
      <parameter id="N_logan_town" name="Living (Logan Town)" units="person" constant="false"/>
      <parameter id="infectious_logan_town" name="Infectious, as mild cases (Logan Town)" units="person" constant="false"/>
      <parameter id="N_jallah" name="Living (Jallah)" units="person" constant="false"/>
      <parameter id="infectious_jallah" name="Infectious, as mild cases (Jallah)" units="person" constant="false"/>
      <parameter id="N_slipway" name="Living (Slipway)" units="person" constant="false"/>
      <parameter id="infectious_slipway" name="Infectious, as mild cases (Slipway)" units="person" constant="false"/>
      <parameter id="N_peace_island" name="Living (Peace Island)" units="person" constant="false"/>
      <parameter id="infectious_peace_island" name="Infectious, as mild cases (Peace Island)" units="person" constant="false"/>
      <parameter id="N_rest" name="Living (Rest of the county)" units="person" constant="false"/>
      <parameter id="infectious_rest" name="Infectious, as mild cases (Rest of the county)" units="person" constant="false"/>
      <parameter id="N_poor" name="Living (Urban poor)" units="person" constant="false"/>
      <parameter id="infectious_poor" name="Infectious, as mild cases (Urban poor)" units="person" constant="false"/>
      <parameter id="force_west_point" name="Force of infection (West Point)" units="per_day" constant="false"/>
      <parameter id="household_force_west_point" name="Force on households of cases (West Point)" units="per_day" constant="false"/>
      <parameter id="force_new_kru_town" name="Force of infection (New Kru Town)" units="per_day" constant="false"/>
      <parameter id="household_force_new_kru_town" name="Force on households of cases (New Kru Town)" units="per_day" constant="false"/>
      <parameter id="force_clara_town" name="Force of infection (Clara Town)" units="per_day" constant="false"/>
      <parameter id="household_force_clara_town" name="Force on households of cases (Clara Town)" units="per_day" constant="false"/>
      <parameter id="force_logan_town" name="Force of infection (Logan Town)" units="per_day" constant="false"/>
      <parameter id="household_force_logan_town" name="Force on households of cases (Logan Town)" units="per_day" constant="false"/>
      <parameter id="force_jallah" name="Force of infection (Jallah)" units="per_day" constant="false"/>
      <parameter id="household_force_jallah" name="Force on households of cases (Jallah)" units="per_day" constant="false"/>
      <parameter id="force_slipway" name="Force of infection (Slipway)" units="per_day" constant="false"/>
      <parameter id="household_force_slipway" name="Force on households of cases (Slipway)" units="per_day" constant="false"/>
      <parameter id="force_peace_island" name="Force of infection (Peace Island)" units="per_day" constant="false"/>
      <parameter id="household_force_peace_island" name="Force on households of cases (Peace Island)" units="per_day" constant="false"/>
      <parameter id="force_rest" name="Force of infection (Rest of the county)" units="per_day" constant="false"/>
      <parameter id="household_force_rest" name="Force on households of cases (Rest of the county)" units="per_day" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="S_west_point">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> population_west_point </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S_new_kru_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> population_new_kru_town </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S_clara_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> population_clara_town </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S_logan_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> population_logan_town </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S_jallah">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> population_jallah </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S_slipway">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> population_slipway </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S_peace_island">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> population_peace_island </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="S_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> population_rest </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="E_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci> first_cases </ci>
        </math>
      </initialAssignment>
      <initialAssignment symbol="severe_time">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> fatality </ci>
              <ci> death_time </ci>
            </apply>
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> recovery_time </ci>
            </apply>
          </apply>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="ramp">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
          <piecewise>
            <piece>
              <apply>
                <divide/>
                <cn type="integer"> 0 </cn>
                <cn type="integer"> 7 </cn>
              </apply>
              <apply>
                <lt/>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                <apply>
                  <plus/>
                  <ci> emergency_starts </ci>
                  <cn sbml:units="day" type="integer"> 0 </cn>
                </apply>
              </apply>
            </piece>
            <piece>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <cn type="integer"> 7 </cn>
              </apply>
              <apply>
                <lt/>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                <apply>
                  <plus/>
                  <ci> emergency_starts </ci>
                  <cn sbml:units="day" type="integer"> 5 </cn>
                </apply>
              </apply>
            </piece>
            <piece>
              <apply>
                <divide/>
                <cn type="integer"> 2 </cn>
                <cn type="integer"> 7 </cn>
              </apply>
              <apply>
                <lt/>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                <apply>
                  <plus/>
                  <ci> emergency_starts </ci>
                  <cn sbml:units="day" type="integer"> 10 </cn>
                </apply>
              </apply>
            </piece>
            <piece>
              <apply>
                <divide/>
                <cn type="integer"> 3 </cn>
                <cn type="integer"> 7 </cn>
              </apply>
              <apply>
                <lt/>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                <apply>
                  <plus/>
                  <ci> emergency_starts </ci>
                  <cn sbml:units="day" type="integer"> 15 </cn>
                </apply>
              </apply>
            </piece>
            <piece>
              <apply>
                <divide/>
                <cn type="integer"> 4 </cn>
                <cn type="integer"> 7 </cn>
              </apply>
              <apply>
                <lt/>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                <apply>
                  <plus/>
                  <ci> emergency_starts </ci>
                  <cn sbml:units="day" type="integer"> 20 </cn>
                </apply>
              </apply>
            </piece>
            <piece>
              <apply>
                <divide/>
                <cn type="integer"> 5 </cn>
                <cn type="integer"> 7 </cn>
              </apply>
              <apply>
                <lt/>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                <apply>
                  <plus/>
                  <ci> emergency_starts </ci>
                  <cn sbml:units="day" type="integer"> 25 </cn>
                </apply>
              </apply>
            </piece>
            <piece>
              <apply>
                <divide/>
                <cn type="integer"> 6 </cn>
                <cn type="integer"> 7 </cn>
              </apply>
              <apply>
                <lt/>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                <apply>
                  <plus/>
                  <ci> emergency_starts </ci>
                  <cn sbml:units="day" type="integer"> 30 </cn>
                </apply>
              </apply>
            </piece>
            <otherwise>
              <cn type="integer"> 1 </cn>
            </otherwise>
          </piecewise>
        </math>
      </assignmentRule>
      <assignmentRule variable="hospitalised">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> hospital_ceiling </ci>
            <ci> ramp </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="isolated_poor">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> isolation_ceiling_poor </ci>
            <ci> ramp </ci>
            <piecewise>
              <piece>
                <cn type="integer"> 1 </cn>
                <apply>
                  <lt/>
                  <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                  <ci> emergency_ends </ci>
                </apply>
              </piece>
              <otherwise>
                <ci> self_isolation </ci>
              </otherwise>
            </piecewise>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="traced_poor">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> tracing_effectiveness </ci>
            <apply>
              <min/>
              <cn type="integer"> 1 </cn>
              <apply>
                <divide/>
                <ci> listed_contacts </ci>
                <ci> contacts_poor </ci>
              </apply>
            </apply>
            <ci> cooperation </ci>
            <ci> quarantine_ceiling_poor </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="mild_exit_poor">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <cn type="integer"> 1 </cn>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> isolated_poor </ci>
                <apply>
                  <min/>
                  <ci> care_delay_poor </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <apply>
                <times/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> isolated_poor </ci>
                </apply>
                <ci> recovery_time </ci>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="severe_exit_poor">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <cn type="integer"> 1 </cn>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> hospitalised </ci>
                <apply>
                  <min/>
                  <ci> care_delay_poor </ci>
                  <ci> severe_time </ci>
                </apply>
              </apply>
              <apply>
                <times/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> hospitalised </ci>
                </apply>
                <ci> severe_time </ci>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="isolated_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> isolation_ceiling_rest </ci>
            <ci> ramp </ci>
            <piecewise>
              <piece>
                <cn type="integer"> 1 </cn>
                <apply>
                  <lt/>
                  <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                  <ci> emergency_ends </ci>
                </apply>
              </piece>
              <otherwise>
                <ci> self_isolation </ci>
              </otherwise>
            </piecewise>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="traced_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> tracing_effectiveness </ci>
            <apply>
              <min/>
              <cn type="integer"> 1 </cn>
              <apply>
                <divide/>
                <ci> listed_contacts </ci>
                <ci> contacts_rest </ci>
              </apply>
            </apply>
            <ci> cooperation </ci>
            <ci> quarantine_ceiling_rest </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="mild_exit_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <cn type="integer"> 1 </cn>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> isolated_rest </ci>
                <apply>
                  <min/>
                  <ci> care_delay_rest </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <apply>
                <times/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> isolated_rest </ci>
                </apply>
                <ci> recovery_time </ci>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="severe_exit_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <cn type="integer"> 1 </cn>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> hospitalised </ci>
                <apply>
                  <min/>
                  <ci> care_delay_rest </ci>
                  <ci> severe_time </ci>
                </apply>
              </apply>
              <apply>
                <times/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> hospitalised </ci>
                </apply>
                <ci> severe_time </ci>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_west_point">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_west_point </ci>
            <ci> HS_west_point </ci>
            <ci> E_west_point </ci>
            <ci> EH_west_point </ci>
            <ci> A_west_point </ci>
            <ci> I1_west_point </ci>
            <ci> I2_west_point </ci>
            <ci> HI_west_point </ci>
            <ci> H_west_point </ci>
            <ci> R_west_point </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_west_point">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> silent_infectiousness </ci>
              <apply>
                <plus/>
                <ci> E_west_point </ci>
                <ci> A_west_point </ci>
              </apply>
            </apply>
            <ci> I1_west_point </ci>
            <apply>
              <times/>
              <ci> severe_infectiousness </ci>
              <ci> I2_west_point </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_new_kru_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_new_kru_town </ci>
            <ci> HS_new_kru_town </ci>
            <ci> E_new_kru_town </ci>
            <ci> EH_new_kru_town </ci>
            <ci> A_new_kru_town </ci>
            <ci> I1_new_kru_town </ci>
            <ci> I2_new_kru_town </ci>
            <ci> HI_new_kru_town </ci>
            <ci> H_new_kru_town </ci>
            <ci> R_new_kru_town </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_new_kru_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> silent_infectiousness </ci>
              <apply>
                <plus/>
                <ci> E_new_kru_town </ci>
                <ci> A_new_kru_town </ci>
              </apply>
            </apply>
            <ci> I1_new_kru_town </ci>
            <apply>
              <times/>
              <ci> severe_infectiousness </ci>
              <ci> I2_new_kru_town </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_clara_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_clara_town </ci>
            <ci> HS_clara_town </ci>
            <ci> E_clara_town </ci>
            <ci> EH_clara_town </ci>
            <ci> A_clara_town </ci>
            <ci> I1_clara_town </ci>
            <ci> I2_clara_town </ci>
            <ci> HI_clara_town </ci>
            <ci> H_clara_town </ci>
            <ci> R_clara_town </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_clara_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> silent_infectiousness </ci>
              <apply>
                <plus/>
                <ci> E_clara_town </ci>
                <ci> A_clara_town </ci>
              </apply>
            </apply>
            <ci> I1_clara_town </ci>
            <apply>
              <times/>
              <ci> severe_infectiousness </ci>
              <ci> I2_clara_town </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_logan_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_logan_town </ci>
            <ci> HS_logan_town </ci>
            <ci> E_logan_town </ci>
            <ci> EH_logan_town </ci>
            <ci> A_logan_town </ci>
            <ci> I1_logan_town </ci>
            <ci> I2_logan_town </ci>
            <ci> HI_logan_town </ci>
            <ci> H_logan_town </ci>
            <ci> R_logan_town </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_logan_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> silent_infectiousness </ci>
              <apply>
                <plus/>
                <ci> E_logan_town </ci>
                <ci> A_logan_town </ci>
              </apply>
            </apply>
            <ci> I1_logan_town </ci>
            <apply>
              <times/>
              <ci> severe_infectiousness </ci>
              <ci> I2_logan_town </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_jallah">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_jallah </ci>
            <ci> HS_jallah </ci>
            <ci> E_jallah </ci>
            <ci> EH_jallah </ci>
            <ci> A_jallah </ci>
            <ci> I1_jallah </ci>
            <ci> I2_jallah </ci>
            <ci> HI_jallah </ci>
            <ci> H_jallah </ci>
            <ci> R_jallah </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_jallah">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> silent_infectiousness </ci>
              <apply>
                <plus/>
                <ci> E_jallah </ci>
                <ci> A_jallah </ci>
              </apply>
            </apply>
            <ci> I1_jallah </ci>
            <apply>
              <times/>
              <ci> severe_infectiousness </ci>
              <ci> I2_jallah </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_slipway">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_slipway </ci>
            <ci> HS_slipway </ci>
            <ci> E_slipway </ci>
            <ci> EH_slipway </ci>
            <ci> A_slipway </ci>
            <ci> I1_slipway </ci>
            <ci> I2_slipway </ci>
            <ci> HI_slipway </ci>
            <ci> H_slipway </ci>
            <ci> R_slipway </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_slipway">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> silent_infectiousness </ci>
              <apply>
                <plus/>
                <ci> E_slipway </ci>
                <ci> A_slipway </ci>
              </apply>
            </apply>
            <ci> I1_slipway </ci>
            <apply>
              <times/>
              <ci> severe_infectiousness </ci>
              <ci> I2_slipway </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_peace_island">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_peace_island </ci>
            <ci> HS_peace_island </ci>
            <ci> E_peace_island </ci>
            <ci> EH_peace_island </ci>
            <ci> A_peace_island </ci>
            <ci> I1_peace_island </ci>
            <ci> I2_peace_island </ci>
            <ci> HI_peace_island </ci>
            <ci> H_peace_island </ci>
            <ci> R_peace_island </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_peace_island">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> silent_infectiousness </ci>
              <apply>
                <plus/>
                <ci> E_peace_island </ci>
                <ci> A_peace_island </ci>
              </apply>
            </apply>
            <ci> I1_peace_island </ci>
            <apply>
              <times/>
              <ci> severe_infectiousness </ci>
              <ci> I2_peace_island </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> S_rest </ci>
            <ci> HS_rest </ci>
            <ci> E_rest </ci>
            <ci> EH_rest </ci>
            <ci> A_rest </ci>
            <ci> I1_rest </ci>
            <ci> I2_rest </ci>
            <ci> HI_rest </ci>
            <ci> H_rest </ci>
            <ci> R_rest </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> silent_infectiousness </ci>
              <apply>
                <plus/>
                <ci> E_rest </ci>
                <ci> A_rest </ci>
              </apply>
            </apply>
            <ci> I1_rest </ci>
            <apply>
              <times/>
              <ci> severe_infectiousness </ci>
              <ci> I2_rest </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="N_poor">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> N_west_point </ci>
            <ci> N_new_kru_town </ci>
            <ci> N_clara_town </ci>
            <ci> N_logan_town </ci>
            <ci> N_jallah </ci>
            <ci> N_slipway </ci>
            <ci> N_peace_island </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="infectious_poor">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> infectious_west_point </ci>
            <ci> infectious_new_kru_town </ci>
            <ci> infectious_clara_town </ci>
            <ci> infectious_logan_town </ci>
            <ci> infectious_jallah </ci>
            <ci> infectious_slipway </ci>
            <ci> infectious_peace_island </ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force_west_point">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <ci> beta_ratio </ci>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> contacts_poor </ci>
                <apply>
                  <plus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_group_poor </ci>
                      <ci> infectious_rest </ci>
                    </apply>
                    <ci> N_rest </ci>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_zone_poor </ci>
                      <apply>
                        <minus/>
                        <ci> infectious_poor </ci>
                        <ci> infectious_west_point </ci>
                      </apply>
                    </apply>
                    <apply>
                      <minus/>
                      <ci> N_poor </ci>
                      <ci> N_west_point </ci>
                    </apply>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <apply>
                        <minus/>
                        <apply>
                          <minus/>
                          <cn type="integer"> 1 </cn>
                          <ci> other_group_poor </ci>
                        </apply>
                        <ci> other_zone_poor </ci>
                      </apply>
                      <ci> infectious_west_point </ci>
                    </apply>
                    <ci> N_west_point </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> burial_contacts </ci>
                  <ci> F_west_point </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> burial_time </ci>
                  <ci> N_west_point </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="household_force_west_point">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> force_west_point </ci>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> beta </ci>
                <ci> beta_ratio </ci>
                <ci> household_contacts </ci>
                <apply>
                  <plus/>
                  <ci> I1_west_point </ci>
                  <ci> I2_west_point </ci>
                </apply>
              </apply>
              <ci> N_west_point </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force_new_kru_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <ci> beta_ratio </ci>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> contacts_poor </ci>
                <apply>
                  <plus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_group_poor </ci>
                      <ci> infectious_rest </ci>
                    </apply>
                    <ci> N_rest </ci>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_zone_poor </ci>
                      <apply>
                        <minus/>
                        <ci> infectious_poor </ci>
                        <ci> infectious_new_kru_town </ci>
                      </apply>
                    </apply>
                    <apply>
                      <minus/>
                      <ci> N_poor </ci>
                      <ci> N_new_kru_town </ci>
                    </apply>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <apply>
                        <minus/>
                        <apply>
                          <minus/>
                          <cn type="integer"> 1 </cn>
                          <ci> other_group_poor </ci>
                        </apply>
                        <ci> other_zone_poor </ci>
                      </apply>
                      <ci> infectious_new_kru_town </ci>
                    </apply>
                    <ci> N_new_kru_town </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> burial_contacts </ci>
                  <ci> F_new_kru_town </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> burial_time </ci>
                  <ci> N_new_kru_town </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="household_force_new_kru_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> force_new_kru_town </ci>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> beta </ci>
                <ci> beta_ratio </ci>
                <ci> household_contacts </ci>
                <apply>
                  <plus/>
                  <ci> I1_new_kru_town </ci>
                  <ci> I2_new_kru_town </ci>
                </apply>
              </apply>
              <ci> N_new_kru_town </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force_clara_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <ci> beta_ratio </ci>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> contacts_poor </ci>
                <apply>
                  <plus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_group_poor </ci>
                      <ci> infectious_rest </ci>
                    </apply>
                    <ci> N_rest </ci>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_zone_poor </ci>
                      <apply>
                        <minus/>
                        <ci> infectious_poor </ci>
                        <ci> infectious_clara_town </ci>
                      </apply>
                    </apply>
                    <apply>
                      <minus/>
                      <ci> N_poor </ci>
                      <ci> N_clara_town </ci>
                    </apply>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <apply>
                        <minus/>
                        <apply>
                          <minus/>
                          <cn type="integer"> 1 </cn>
                          <ci> other_group_poor </ci>
                        </apply>
                        <ci> other_zone_poor </ci>
                      </apply>
                      <ci> infectious_clara_town </ci>
                    </apply>
                    <ci> N_clara_town </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> burial_contacts </ci>
                  <ci> F_clara_town </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> burial_time </ci>
                  <ci> N_clara_town </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="household_force_clara_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> force_clara_town </ci>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> beta </ci>
                <ci> beta_ratio </ci>
                <ci> household_contacts </ci>
                <apply>
                  <plus/>
                  <ci> I1_clara_town </ci>
                  <ci> I2_clara_town </ci>
                </apply>
              </apply>
              <ci> N_clara_town </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force_logan_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <ci> beta_ratio </ci>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> contacts_poor </ci>
                <apply>
                  <plus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_group_poor </ci>
                      <ci> infectious_rest </ci>
                    </apply>
                    <ci> N_rest </ci>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_zone_poor </ci>
                      <apply>
                        <minus/>
                        <ci> infectious_poor </ci>
                        <ci> infectious_logan_town </ci>
                      </apply>
                    </apply>
                    <apply>
                      <minus/>
                      <ci> N_poor </ci>
                      <ci> N_logan_town </ci>
                    </apply>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <apply>
                        <minus/>
                        <apply>
                          <minus/>
                          <cn type="integer"> 1 </cn>
                          <ci> other_group_poor </ci>
                        </apply>
                        <ci> other_zone_poor </ci>
                      </apply>
                      <ci> infectious_logan_town </ci>
                    </apply>
                    <ci> N_logan_town </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> burial_contacts </ci>
                  <ci> F_logan_town </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> burial_time </ci>
                  <ci> N_logan_town </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="household_force_logan_town">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> force_logan_town </ci>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> beta </ci>
                <ci> beta_ratio </ci>
                <ci> household_contacts </ci>
                <apply>
                  <plus/>
                  <ci> I1_logan_town </ci>
                  <ci> I2_logan_town </ci>
                </apply>
              </apply>
              <ci> N_logan_town </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force_jallah">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <ci> beta_ratio </ci>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> contacts_poor </ci>
                <apply>
                  <plus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_group_poor </ci>
                      <ci> infectious_rest </ci>
                    </apply>
                    <ci> N_rest </ci>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_zone_poor </ci>
                      <apply>
                        <minus/>
                        <ci> infectious_poor </ci>
                        <ci> infectious_jallah </ci>
                      </apply>
                    </apply>
                    <apply>
                      <minus/>
                      <ci> N_poor </ci>
                      <ci> N_jallah </ci>
                    </apply>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <apply>
                        <minus/>
                        <apply>
                          <minus/>
                          <cn type="integer"> 1 </cn>
                          <ci> other_group_poor </ci>
                        </apply>
                        <ci> other_zone_poor </ci>
                      </apply>
                      <ci> infectious_jallah </ci>
                    </apply>
                    <ci> N_jallah </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> burial_contacts </ci>
                  <ci> F_jallah </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> burial_time </ci>
                  <ci> N_jallah </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="household_force_jallah">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> force_jallah </ci>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> beta </ci>
                <ci> beta_ratio </ci>
                <ci> household_contacts </ci>
                <apply>
                  <plus/>
                  <ci> I1_jallah </ci>
                  <ci> I2_jallah </ci>
                </apply>
              </apply>
              <ci> N_jallah </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force_slipway">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <ci> beta_ratio </ci>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> contacts_poor </ci>
                <apply>
                  <plus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_group_poor </ci>
                      <ci> infectious_rest </ci>
                    </apply>
                    <ci> N_rest </ci>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_zone_poor </ci>
                      <apply>
                        <minus/>
                        <ci> infectious_poor </ci>
                        <ci> infectious_slipway </ci>
                      </apply>
                    </apply>
                    <apply>
                      <minus/>
                      <ci> N_poor </ci>
                      <ci> N_slipway </ci>
                    </apply>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <apply>
                        <minus/>
                        <apply>
                          <minus/>
                          <cn type="integer"> 1 </cn>
                          <ci> other_group_poor </ci>
                        </apply>
                        <ci> other_zone_poor </ci>
                      </apply>
                      <ci> infectious_slipway </ci>
                    </apply>
                    <ci> N_slipway </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> burial_contacts </ci>
                  <ci> F_slipway </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> burial_time </ci>
                  <ci> N_slipway </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="household_force_slipway">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> force_slipway </ci>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> beta </ci>
                <ci> beta_ratio </ci>
                <ci> household_contacts </ci>
                <apply>
                  <plus/>
                  <ci> I1_slipway </ci>
                  <ci> I2_slipway </ci>
                </apply>
              </apply>
              <ci> N_slipway </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force_peace_island">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <ci> beta_ratio </ci>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> contacts_poor </ci>
                <apply>
                  <plus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_group_poor </ci>
                      <ci> infectious_rest </ci>
                    </apply>
                    <ci> N_rest </ci>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_zone_poor </ci>
                      <apply>
                        <minus/>
                        <ci> infectious_poor </ci>
                        <ci> infectious_peace_island </ci>
                      </apply>
                    </apply>
                    <apply>
                      <minus/>
                      <ci> N_poor </ci>
                      <ci> N_peace_island </ci>
                    </apply>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <apply>
                        <minus/>
                        <apply>
                          <minus/>
                          <cn type="integer"> 1 </cn>
                          <ci> other_group_poor </ci>
                        </apply>
                        <ci> other_zone_poor </ci>
                      </apply>
                      <ci> infectious_peace_island </ci>
                    </apply>
                    <ci> N_peace_island </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> burial_contacts </ci>
                  <ci> F_peace_island </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> burial_time </ci>
                  <ci> N_peace_island </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="household_force_peace_island">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> force_peace_island </ci>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> beta </ci>
                <ci> beta_ratio </ci>
                <ci> household_contacts </ci>
                <apply>
                  <plus/>
                  <ci> I1_peace_island </ci>
                  <ci> I2_peace_island </ci>
                </apply>
              </apply>
              <ci> N_peace_island </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="force_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> contacts_rest </ci>
                <apply>
                  <plus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> other_group_rest </ci>
                      <ci> infectious_poor </ci>
                    </apply>
                    <ci> N_poor </ci>
                  </apply>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <apply>
                        <minus/>
                        <cn type="integer"> 1 </cn>
                        <ci> other_group_rest </ci>
                      </apply>
                      <ci> infectious_rest </ci>
                    </apply>
                    <ci> N_rest </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> burial_contacts </ci>
                  <ci> F_rest </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> burial_time </ci>
                  <ci> N_rest </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="household_force_rest">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> force_rest </ci>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> beta </ci>
                <ci> household_contacts </ci>
                <apply>
                  <plus/>
                  <ci> I1_rest </ci>
                  <ci> I2_rest </ci>
                </apply>
              </apply>
              <ci> N_rest </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="infection_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="S_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> force_west_point </ci>
              <ci> S_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_infection_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="S_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> force_west_point </ci>
              <ci> S_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_infection_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> household_force_west_point </ci>
              <ci> HS_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_household_infection_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> household_force_west_point </ci>
              <ci> HS_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_exposure_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="S_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HS_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="E_west_point"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <ci> household_members </ci>
                    <apply>
                      <minus/>
                      <cn type="integer"> 1 </cn>
                      <ci> asymptomatic_share </ci>
                    </apply>
                    <ci> E_west_point </ci>
                  </apply>
                  <ci> incubation_time </ci>
                </apply>
                <ci> N_west_point </ci>
              </apply>
              <ci> S_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_release_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <ci> HS_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="no_onset_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="E_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_onset_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="E_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I1_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_onset_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="E_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I2_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_no_onset_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_mild_onset_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_severe_onset_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="asymptomatic_recovery_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="A_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> recovery_time </ci>
              </apply>
              <ci> A_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolation_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> isolated_poor </ci>
              <ci> mild_exit_poor </ci>
              <ci> I1_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_recovery_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> isolated_poor </ci>
              </apply>
              <ci> mild_exit_poor </ci>
              <ci> I1_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="admission_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> hospitalised </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_recovery_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> severe_exit_poor </ci>
              <ci> I2_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="community_death_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="F_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <ci> fatality </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolated_recovery_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> HI_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="discharge_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="H_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> fatality </ci>
                </apply>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hospital_death_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="H_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> fatality </ci>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="burial_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="F_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> burial_time </ci>
              </apply>
              <ci> F_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="birth_west_point" reversible="false">
        <listOfProducts>
          <speciesReference species="S_west_point" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> birth_rate </ci>
              <ci> N_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_S_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="S_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> S_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HS_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HS_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_E_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="E_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> E_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_EH_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> EH_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_A_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="A_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> A_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I1_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I1_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I2_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I2_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HI_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HI_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_H_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="H_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> H_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_R_west_point" reversible="false">
        <listOfReactants>
          <speciesReference species="R_west_point" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> R_west_point </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> force_new_kru_town </ci>
              <ci> S_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_infection_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> force_new_kru_town </ci>
              <ci> S_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_infection_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> household_force_new_kru_town </ci>
              <ci> HS_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_household_infection_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> household_force_new_kru_town </ci>
              <ci> HS_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_exposure_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HS_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="E_new_kru_town"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <ci> household_members </ci>
                    <apply>
                      <minus/>
                      <cn type="integer"> 1 </cn>
                      <ci> asymptomatic_share </ci>
                    </apply>
                    <ci> E_new_kru_town </ci>
                  </apply>
                  <ci> incubation_time </ci>
                </apply>
                <ci> N_new_kru_town </ci>
              </apply>
              <ci> S_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_release_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <ci> HS_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="no_onset_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_onset_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I1_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_onset_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I2_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_no_onset_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_mild_onset_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_severe_onset_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="asymptomatic_recovery_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="A_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> recovery_time </ci>
              </apply>
              <ci> A_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolation_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> isolated_poor </ci>
              <ci> mild_exit_poor </ci>
              <ci> I1_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_recovery_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> isolated_poor </ci>
              </apply>
              <ci> mild_exit_poor </ci>
              <ci> I1_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="admission_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> hospitalised </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_recovery_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> severe_exit_poor </ci>
              <ci> I2_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="community_death_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="F_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <ci> fatality </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolated_recovery_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> HI_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="discharge_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> fatality </ci>
                </apply>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hospital_death_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> fatality </ci>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="burial_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="F_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> burial_time </ci>
              </apply>
              <ci> F_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="birth_new_kru_town" reversible="false">
        <listOfProducts>
          <speciesReference species="S_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> birth_rate </ci>
              <ci> N_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_S_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> S_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HS_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HS_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_E_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> E_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_EH_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> EH_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_A_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="A_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> A_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I1_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I1_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I2_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I2_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HI_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HI_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_H_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> H_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_R_new_kru_town" reversible="false">
        <listOfReactants>
          <speciesReference species="R_new_kru_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> R_new_kru_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> force_clara_town </ci>
              <ci> S_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_infection_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> force_clara_town </ci>
              <ci> S_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_infection_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> household_force_clara_town </ci>
              <ci> HS_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_household_infection_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> household_force_clara_town </ci>
              <ci> HS_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_exposure_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HS_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="E_clara_town"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <ci> household_members </ci>
                    <apply>
                      <minus/>
                      <cn type="integer"> 1 </cn>
                      <ci> asymptomatic_share </ci>
                    </apply>
                    <ci> E_clara_town </ci>
                  </apply>
                  <ci> incubation_time </ci>
                </apply>
                <ci> N_clara_town </ci>
              </apply>
              <ci> S_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_release_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <ci> HS_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="no_onset_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_onset_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I1_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_onset_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I2_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_no_onset_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_mild_onset_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_severe_onset_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="asymptomatic_recovery_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="A_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> recovery_time </ci>
              </apply>
              <ci> A_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolation_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> isolated_poor </ci>
              <ci> mild_exit_poor </ci>
              <ci> I1_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_recovery_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> isolated_poor </ci>
              </apply>
              <ci> mild_exit_poor </ci>
              <ci> I1_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="admission_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> hospitalised </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_recovery_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> severe_exit_poor </ci>
              <ci> I2_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="community_death_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="F_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <ci> fatality </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolated_recovery_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> HI_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="discharge_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> fatality </ci>
                </apply>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hospital_death_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> fatality </ci>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="burial_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="F_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> burial_time </ci>
              </apply>
              <ci> F_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="birth_clara_town" reversible="false">
        <listOfProducts>
          <speciesReference species="S_clara_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> birth_rate </ci>
              <ci> N_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_S_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> S_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HS_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HS_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_E_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> E_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_EH_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> EH_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_A_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="A_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> A_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I1_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I1_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I2_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I2_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HI_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HI_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_H_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> H_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_R_clara_town" reversible="false">
        <listOfReactants>
          <speciesReference species="R_clara_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> R_clara_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> force_logan_town </ci>
              <ci> S_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_infection_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> force_logan_town </ci>
              <ci> S_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_infection_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> household_force_logan_town </ci>
              <ci> HS_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_household_infection_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> household_force_logan_town </ci>
              <ci> HS_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_exposure_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HS_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="E_logan_town"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <ci> household_members </ci>
                    <apply>
                      <minus/>
                      <cn type="integer"> 1 </cn>
                      <ci> asymptomatic_share </ci>
                    </apply>
                    <ci> E_logan_town </ci>
                  </apply>
                  <ci> incubation_time </ci>
                </apply>
                <ci> N_logan_town </ci>
              </apply>
              <ci> S_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_release_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <ci> HS_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="no_onset_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_onset_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I1_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_onset_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I2_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_no_onset_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_mild_onset_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_severe_onset_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="asymptomatic_recovery_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="A_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> recovery_time </ci>
              </apply>
              <ci> A_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolation_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> isolated_poor </ci>
              <ci> mild_exit_poor </ci>
              <ci> I1_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_recovery_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> isolated_poor </ci>
              </apply>
              <ci> mild_exit_poor </ci>
              <ci> I1_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="admission_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> hospitalised </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_recovery_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> severe_exit_poor </ci>
              <ci> I2_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="community_death_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="F_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <ci> fatality </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolated_recovery_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> HI_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="discharge_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> fatality </ci>
                </apply>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hospital_death_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> fatality </ci>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="burial_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="F_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> burial_time </ci>
              </apply>
              <ci> F_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="birth_logan_town" reversible="false">
        <listOfProducts>
          <speciesReference species="S_logan_town" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> birth_rate </ci>
              <ci> N_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_S_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="S_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> S_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HS_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HS_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_E_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="E_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> E_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_EH_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> EH_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_A_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="A_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> A_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I1_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I1_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I2_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I2_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HI_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HI_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_H_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="H_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> H_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_R_logan_town" reversible="false">
        <listOfReactants>
          <speciesReference species="R_logan_town" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> R_logan_town </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="S_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> force_jallah </ci>
              <ci> S_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_infection_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="S_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> force_jallah </ci>
              <ci> S_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_infection_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> household_force_jallah </ci>
              <ci> HS_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_household_infection_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> household_force_jallah </ci>
              <ci> HS_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_exposure_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="S_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HS_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="E_jallah"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <ci> household_members </ci>
                    <apply>
                      <minus/>
                      <cn type="integer"> 1 </cn>
                      <ci> asymptomatic_share </ci>
                    </apply>
                    <ci> E_jallah </ci>
                  </apply>
                  <ci> incubation_time </ci>
                </apply>
                <ci> N_jallah </ci>
              </apply>
              <ci> S_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_release_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <ci> HS_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="no_onset_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="E_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_onset_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="E_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I1_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_onset_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="E_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I2_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_no_onset_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_mild_onset_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_severe_onset_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="asymptomatic_recovery_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="A_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> recovery_time </ci>
              </apply>
              <ci> A_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolation_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> isolated_poor </ci>
              <ci> mild_exit_poor </ci>
              <ci> I1_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_recovery_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> isolated_poor </ci>
              </apply>
              <ci> mild_exit_poor </ci>
              <ci> I1_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="admission_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> hospitalised </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_recovery_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> severe_exit_poor </ci>
              <ci> I2_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="community_death_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="F_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <ci> fatality </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolated_recovery_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> HI_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="discharge_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="H_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> fatality </ci>
                </apply>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hospital_death_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="H_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> fatality </ci>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="burial_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="F_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> burial_time </ci>
              </apply>
              <ci> F_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="birth_jallah" reversible="false">
        <listOfProducts>
          <speciesReference species="S_jallah" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> birth_rate </ci>
              <ci> N_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_S_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="S_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> S_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HS_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HS_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_E_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="E_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> E_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_EH_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> EH_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_A_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="A_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> A_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I1_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I1_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I2_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I2_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HI_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HI_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_H_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="H_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> H_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_R_jallah" reversible="false">
        <listOfReactants>
          <speciesReference species="R_jallah" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> R_jallah </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="S_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> force_slipway </ci>
              <ci> S_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_infection_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="S_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> force_slipway </ci>
              <ci> S_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_infection_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> household_force_slipway </ci>
              <ci> HS_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_household_infection_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> household_force_slipway </ci>
              <ci> HS_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_exposure_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="S_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HS_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="E_slipway"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <ci> household_members </ci>
                    <apply>
                      <minus/>
                      <cn type="integer"> 1 </cn>
                      <ci> asymptomatic_share </ci>
                    </apply>
                    <ci> E_slipway </ci>
                  </apply>
                  <ci> incubation_time </ci>
                </apply>
                <ci> N_slipway </ci>
              </apply>
              <ci> S_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_release_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <ci> HS_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="no_onset_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="E_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_onset_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="E_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I1_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_onset_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="E_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I2_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_no_onset_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_mild_onset_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_severe_onset_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="asymptomatic_recovery_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="A_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> recovery_time </ci>
              </apply>
              <ci> A_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolation_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> isolated_poor </ci>
              <ci> mild_exit_poor </ci>
              <ci> I1_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_recovery_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> isolated_poor </ci>
              </apply>
              <ci> mild_exit_poor </ci>
              <ci> I1_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="admission_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> hospitalised </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_recovery_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> severe_exit_poor </ci>
              <ci> I2_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="community_death_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="F_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <ci> fatality </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolated_recovery_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> HI_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="discharge_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="H_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> fatality </ci>
                </apply>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hospital_death_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="H_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> fatality </ci>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="burial_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="F_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> burial_time </ci>
              </apply>
              <ci> F_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="birth_slipway" reversible="false">
        <listOfProducts>
          <speciesReference species="S_slipway" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> birth_rate </ci>
              <ci> N_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_S_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="S_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> S_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HS_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HS_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_E_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="E_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> E_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_EH_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> EH_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_A_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="A_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> A_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I1_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I1_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I2_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I2_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HI_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HI_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_H_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="H_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> H_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_R_slipway" reversible="false">
        <listOfReactants>
          <speciesReference species="R_slipway" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> R_slipway </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="S_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> force_peace_island </ci>
              <ci> S_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_infection_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="S_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> force_peace_island </ci>
              <ci> S_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_infection_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_poor </ci>
              </apply>
              <ci> household_force_peace_island </ci>
              <ci> HS_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_household_infection_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_poor </ci>
              <ci> household_force_peace_island </ci>
              <ci> HS_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_exposure_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="S_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HS_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="E_peace_island"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <ci> household_members </ci>
                    <apply>
                      <minus/>
                      <cn type="integer"> 1 </cn>
                      <ci> asymptomatic_share </ci>
                    </apply>
                    <ci> E_peace_island </ci>
                  </apply>
                  <ci> incubation_time </ci>
                </apply>
                <ci> N_peace_island </ci>
              </apply>
              <ci> S_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_release_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <ci> HS_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="no_onset_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="E_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_onset_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="E_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I1_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_onset_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="E_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I2_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_no_onset_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_mild_onset_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_severe_onset_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_poor </ci>
                </apply>
              </apply>
              <ci> EH_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="asymptomatic_recovery_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="A_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> recovery_time </ci>
              </apply>
              <ci> A_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolation_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> isolated_poor </ci>
              <ci> mild_exit_poor </ci>
              <ci> I1_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_recovery_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> isolated_poor </ci>
              </apply>
              <ci> mild_exit_poor </ci>
              <ci> I1_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="admission_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> hospitalised </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_recovery_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> severe_exit_poor </ci>
              <ci> I2_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="community_death_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="F_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <ci> fatality </ci>
              <ci> severe_exit_poor </ci>
              <ci> I2_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolated_recovery_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> HI_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="discharge_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="H_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> fatality </ci>
                </apply>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hospital_death_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="H_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> fatality </ci>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_poor </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="burial_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="F_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> burial_time </ci>
              </apply>
              <ci> F_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="birth_peace_island" reversible="false">
        <listOfProducts>
          <speciesReference species="S_peace_island" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> birth_rate </ci>
              <ci> N_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_S_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="S_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> S_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HS_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HS_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_E_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="E_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> E_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_EH_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> EH_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_A_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="A_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> A_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I1_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I1_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I2_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I2_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HI_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HI_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_H_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="H_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> H_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_R_peace_island" reversible="false">
        <listOfReactants>
          <speciesReference species="R_peace_island" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> R_peace_island </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="infection_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="S_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_rest </ci>
              </apply>
              <ci> force_rest </ci>
              <ci> S_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_infection_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="S_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_rest </ci>
              <ci> force_rest </ci>
              <ci> S_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_infection_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> traced_rest </ci>
              </apply>
              <ci> household_force_rest </ci>
              <ci> HS_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="traced_household_infection_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="EH_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> traced_rest </ci>
              <ci> household_force_rest </ci>
              <ci> HS_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_exposure_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="S_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HS_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="E_rest"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <ci> household_members </ci>
                    <apply>
                      <minus/>
                      <cn type="integer"> 1 </cn>
                      <ci> asymptomatic_share </ci>
                    </apply>
                    <ci> E_rest </ci>
                  </apply>
                  <ci> incubation_time </ci>
                </apply>
                <ci> N_rest </ci>
              </apply>
              <ci> S_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="household_release_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> recovery_time </ci>
                </apply>
              </apply>
              <ci> HS_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="no_onset_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="E_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_onset_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="E_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I1_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_onset_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="E_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I2_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <ci> incubation_time </ci>
              </apply>
              <ci> E_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_no_onset_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> asymptomatic_share </ci>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_rest </ci>
                </apply>
              </apply>
              <ci> EH_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_mild_onset_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> severe_share </ci>
                  </apply>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_rest </ci>
                </apply>
              </apply>
              <ci> EH_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="quarantined_severe_onset_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <apply>
                    <minus/>
                    <cn type="integer"> 1 </cn>
                    <ci> asymptomatic_share </ci>
                  </apply>
                  <ci> severe_share </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> incubation_time </ci>
                  <ci> care_delay_rest </ci>
                </apply>
              </apply>
              <ci> EH_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="asymptomatic_recovery_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="A_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> recovery_time </ci>
              </apply>
              <ci> A_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolation_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="HI_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> isolated_rest </ci>
              <ci> mild_exit_rest </ci>
              <ci> I1_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="mild_recovery_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> isolated_rest </ci>
              </apply>
              <ci> mild_exit_rest </ci>
              <ci> I1_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="admission_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="H_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> hospitalised </ci>
              <ci> severe_exit_rest </ci>
              <ci> I2_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="severe_recovery_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> fatality </ci>
              </apply>
              <ci> severe_exit_rest </ci>
              <ci> I2_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="community_death_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="F_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <minus/>
                <cn type="integer"> 1 </cn>
                <ci> hospitalised </ci>
              </apply>
              <ci> fatality </ci>
              <ci> severe_exit_rest </ci>
              <ci> I2_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="isolated_recovery_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_rest </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> HI_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="discharge_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="H_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="R_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <minus/>
                  <cn type="integer"> 1 </cn>
                  <ci> fatality </ci>
                </apply>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_rest </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hospital_death_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="H_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <apply>
                <divide/>
                <ci> fatality </ci>
                <apply>
                  <max/>
                  <apply>
                    <minus/>
                    <ci> recovery_time </ci>
                    <ci> care_delay_rest </ci>
                  </apply>
                  <cn sbml:units="day" type="integer"> 2 </cn>
                </apply>
              </apply>
              <ci> H_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="burial_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="F_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="D_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer"> 1 </cn>
                <ci> burial_time </ci>
              </apply>
              <ci> F_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="birth_rest" reversible="false">
        <listOfProducts>
          <speciesReference species="S_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> birth_rate </ci>
              <ci> N_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_S_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="S_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> S_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HS_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="HS_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HS_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_E_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="E_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> E_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_EH_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="EH_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> EH_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_A_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="A_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> A_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I1_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="I1_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I1_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_I2_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="I2_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> I2_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_HI_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="HI_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> HI_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_H_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="H_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> H_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="background_death_R_rest" reversible="false">
        <listOfReactants>
          <speciesReference species="R_rest" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> death_rate </ci>
              <ci> R_rest </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="importation" reversible="false">
        <listOfProducts>
          <speciesReference species="E_rest" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <piecewise>
              <piece>
                <ci> importation_rate </ci>
                <apply>
                  <lt/>
                  <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                  <ci> emergency_starts </ci>
                </apply>
              </piece>
              <otherwise>
                <cn sbml:units="person_per_day" type="integer"> 0 </cn>
              </otherwise>
            </piecewise>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
