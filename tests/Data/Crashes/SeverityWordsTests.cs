using RoadRisk.Data;
using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Tests.Data.Crashes;

public class SeverityWordsTests
{
    [Theory]
    [InlineData("Fatal", "Fatal Injury (K)|Killed|Tué|Accident mortel|Unfall mit Getöteten|Com Vítimas Fatais|Óbito")]
    [InlineData("Fatal", "Fallecido 24 horas|Mort (dins 24h)|Dodelijk|śmiertelny|usmrcení|Dödsolycka|Drept|Dræbt")]
    [InlineData("Fatal", "Kuolemaan johtanut|con heridos y muertos|Fatal - no seat belt|FATALCRASH|Incidente mortale")]
    [InlineData("Serious", "Suspected Serious Injury (A)|Incapacitating|Major|Hospitalisation|SevereInactive")]
    [InlineData("Serious", "Blessé hospitalisé|Schwerverletzte|Ferit greu|Lesões Graves|zwaargewond|ciężko ranny")]
    [InlineData("Serious", "těžké zranění|Svårt skadad|Alvorlig skadd|Killed or seriously injured|Non-fatal, serious")]
    [InlineData("Slight", "Non-incapacitating injury|NONINCAPACITATING|Possible injury|Minimal|REPORTED, NOT EVIDENT")]
    [InlineData("Slight", "Ferit lleu: Hospitalització fins a 24h|Sin heridos graves|Unfall mit Leichtverletzten")]
    [InlineData("Slight", "Medical treatment|ComplaintOfPainInactive|Minor/Other Injury|Lindrigt skadad|lekko ranny")]
    [InlineData("Slight", "Minor injury, major damage|Possible/Unknown|Blessé léger|Treated at hospital|Moderate")]
    [InlineData("Injury", "Non-Fatal Injury|nonfatal|nicht tödlich|Com Vítimas Feridas|Injured, Severity Unknown")]
    [InlineData("Injury", "Letsel|Personenschaden|Injury and damage|Slight or serious|Sem vítimas fatais|con feriti")]
    [InlineData("DamageOnly", "No Apparent Injury (O)|NO INDICATION OF INJURY|Non-Injury Crash|Sem Vítimas|Indemne")]
    [InlineData("DamageOnly", "PDO Major|Non-casualty (towaway)|Sólo daños|Il·lès|ohne Verletzte|bez zranění|Oskadad")]
    [InlineData("DamageOnly", "Uitsluitend materiële schade|Ei henkilövahinkoja|No injury, minor damage|Unverletzt")]
    [InlineData("DamageOnly", "Schwerwiegender Unfall mit Sachschaden|No reported injury|Dommages matériels seulement")]
    [InlineData("Unknown", "Unknown|<Null>|Not stated|Unknown if injured|Died Prior to Crash|No consta|Non renseigné")]
    [InlineData("", "Gravel|Several|Level|Daylight|Mortimer Road|Fatal: no|INJURY AND / OR TOW DUE TO CRASH|2")]
    public void A_label_is_read_with_its_negations(string expected, string labels) =>
        Assert.All(labels.Split('|'), label => Assert.Equal(expected, $"{SeverityWords.Meaning(label)}"));

    [Fact]
    public void A_code_may_hold_commas_and_an_equals_sign()
    {
        var codes = SeverityCodes.Parse("01=fatal,Hurt, walked away=slight,stay <= 24 h=slight, x = damage only,");

        Assert.Equal(Severity.Fatal, codes[SeverityCodes.Key("1.0")]);
        Assert.Equal(Severity.Slight, codes[SeverityCodes.Key("HURT,WALKED AWAY")]);
        Assert.Equal(Severity.Slight, codes[SeverityCodes.Key("Stay <= 24 h")]);
        Assert.Equal(Severity.DamageOnly, codes["x"]);
    }

    [Theory]
    [InlineData("1=fatl,2=serious")]
    [InlineData("1=fatal,2")]
    [InlineData("1=")]
    [InlineData("fatal=1,2=serious")]
    public void Malformed_codes_are_refused(string text) =>
        Assert.Throws<InputException>(() => SeverityCodes.Parse(text));
}
