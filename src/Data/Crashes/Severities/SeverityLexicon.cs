using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>What a word says about harm, in a label or in a column's name.</summary>
internal enum Term
{
    /// <summary>The word is not in the lexicon.</summary>
    Foreign,
    Death,
    Serious,
    Slight,

    /// <summary>Serious, but said of roads, damage and weather as often as of injuries.</summary>
    Major,

    /// <summary>Slight, but said of roads, damage and weather as often as of injuries.</summary>
    Minor,

    /// <summary>Serious, unless the label grades the injury itself.</summary>
    Hospital,

    /// <summary>People who were hurt, whom a column may count.</summary>
    Injured,

    /// <summary>The singular noun, which heads a column of codes as often as one of counts.</summary>
    Injury,
    Unhurt,
    Damage,
    Unknown,

    /// <summary>Unknown, once negated.</summary>
    Stated,

    /// <summary>The word "severity" itself.</summary>
    Scale,
    Not,
    Or,

    /// <summary>Ends the reach of a negation, as "but" does.</summary>
    Break,

    /// <summary>People in vehicles, who are most of the casualties.</summary>
    Occupant,

    /// <summary>Any smaller group of casualties.</summary>
    Group,
    Number,

    /// <summary>Adds nothing to the meaning.</summary>
    Filler,
}

/// <summary>
/// The vocabulary of severity in English, French, Spanish, Catalan, Portuguese, Italian, German, Dutch, Polish, Czech
/// and the Nordic languages.
/// </summary>
internal static class SeverityLexicon
{
    /// <summary>No longer word is taken apart, which bounds the search.</summary>
    private const int LongestCompound = 40;

    /// <summary>Shorter pieces would be found by chance in any word.</summary>
    private const int ShortestPiece = 3;

    private static readonly string[] ShortPieces = ["no", "of", "nb", "nr"];

    /// <summary>
    /// Without accents. "mort|s|e" stands for mort, morts and morte. A phrase of two words is written as one.
    /// </summary>
    private static readonly (Term Term, string Words)[] Entries =
    [
        (
            Term.Death,
            """
            fatal|s|ly|ity|ities|es|e|i fat|s fatl kill|ed death|s dead|ly died deceased
            tue|s|e|es mortel|s|le|les deces decede|s|e|es mort|s|a|e|es|i|o|os|as|al|ale|ales|ali|als|ais
            muert|o|os|a|as|e|es fallecid|o|os|a|as defuncion|es occiso|s fatais obito|s decedut|o|a|i|e decess|o|i
            getotet|e|en|er getoetet|e|en|er todlich|e|er|en|em toedlich|e|er|en|em tote|n|r todes|opfer|folge
            dodelijk|e dode|n dood overleden smierteln|y|a|e|i|ych|ym zabit|y|a|e|ych zabici smierc zgon
            usmrcen|i|o|a|y|ych|im smrteln|a|e|y|ym umrti mrtv|i|y|ych
            dod|s|a|ad|ade|lig|e drept|e draebt|e omkomne omkommet kuol|lut|leet|leiden|emaan|ema banaslys latnir
            """
        ),
        (
            Term.Serious,
            """
            serious|ly incapacitating incapacitated incap incapac disablinginjury lifethreatening
            ainjur|y|ies injurya injuriesa
            grave|s|ment|mente gravi gravissim|o|a|os|as grievement greu|s prognosiriservata
            ernstig|e ciezk|o|i|ie|a|ich tezk|e|a|y|ym|ych tezce
            allvarlig|t|a alvorlig|t|e hardt svart alvarleg|t|a vakava|sti|an
            """
        ),
        (
            Term.Slight,
            """
            slight|ly notevident nonevident nonvisible otherinjury otherinjuries complaint pain firstaid
            binjur|y|ies injuryb injuriesb cinjur|y|ies injuryc injuriesc
            leger|s|e|es|ement leve|s|mente ligeir|o|os|a|as lleu|s lieve lievi
            lekk|o|i|ie|a|ich lehk|e|a|y|ym|ych lehce lindrig|t|a|e lettere lievasti lieva
            """
        ),
        (Term.Major, "major maj severe|ly critical schwer|e|er|en|em|st zwaar zware svar|a"),
        (
            Term.Minor,
            """
            minor min minimal mod treatedat moderate|ly possible poss possibly visible evident light|ly medical|ly
            moderad|o|os|a|as menosgrave|s leicht|e|er|en|em licht|e lett mattlig|t|a
            """
        ),
        (
            Term.Hospital,
            """
            hospital|ised|ized|isation|isations|ization|izations|ise|ises|isee|isees admitted
            hospitaliza|do|dos|da|das|cion hospitalitza|cio|t|ts ziekenhuisopname ricoverat|o|i
            """
        ),
        (
            Term.Injured,
            """
            injured injuries injs hurt wounded casualty casualties victim|s|e|es|a|as
            blesse|s|e|es blessures corporel|s|le dommagescorporels
            herid|o|os|a|as lesionad|o|os|a|as lesiones danospersonales ferit|s|o|a|i|e lesionat|s
            ferid|o|os|a|as ferimentos lesoes vitima|s vittim|a|e lesioni
            verletzt|e|en|er verletzungen verungluckte|n personenschaden gewond|e|en slachtoffer|s
            rann|y|a|i|e|ych|ymi obrazen|ia zranen|o|y|a|ych
            skadad|e skadd|e skadet skadede tilskadekom|ne|men|met personskad|a|e|er|or
            loukkaantu|nut|neet|neiden|miseen henkilovahin|ko|koja|koon slasadir
            """
        ),
        (Term.Injury, "injury inj injry blessure lesion|e lesao verletzung letsel zraneni|m"),
        (
            Term.Unhurt,
            """
            uninjured unhurt unharmed pdo pdonly propertydamage damageonly
            indemne|s iles|o|os|a|as illes|o|a|i|os incolum|e|i
            unverletzt|e|en ongedeerd ums nezranen|y|a|i|o oskadad|e uskad|d|de|t|et
            """
        ),
        (
            Term.Damage,
            """
            damage|s|d property tow|ed|away materiel|s|le|les|l|lt dommage|s degats dano|s material|es|s|i
            materiais danys dann|o|i sachschaden sachschaeden schade materiele kolizja materialne hmotn|a|ou
            materiel|skade|lskade egendom|sskada omaisuusvahin|ko|koon
            """
        ),
        (
            Term.Unknown,
            """
            unknown unkn unk null missing unspecified undetermined unreported diedprior mortnatural muertenatural
            inconnu|e indetermine|e desconocid|o|a desconoce desconegut desconeix ignorad|o|a|os desconhecid|o|a
            sconosciut|o|a ignoto unbekannt onbekend nieznan|y|e|a nezjisteno okand okant ukjent ukendt tuntematon
            """
        ),
        (
            Term.Stated,
            """
            known stated reported recorded specified applicable available data renseigne|e consta datos informad|o|a
            angabe oppgitt registrert
            """
        ),
        (Term.Scale, "severity sev extent degree gravite gravedad gravetat gravidade gravita"),
        (
            Term.Not,
            """
            no not non none without nor sans pas aucun|e sin ni ningun|a|o sense sem nao nem senza nessun|a|o
            nicht kein|e|en ohne niet geen zonder nie bez brak ej inte utan ikke uten uden ingen inga ei
            """
        ),
        (Term.Or, "or ou oder lub nebo eller tai"),
        (Term.Break, "with but avec mais con amb com pero mit aber met maar med"),
        (Term.Occupant, "driver|s motorist|s occupant|s conducteur|s conductor|es conducent|e|i"),
        (
            Term.Group,
            """
            pedestrian|s ped|s cyclist|s bicyclist|s bicycle bike motorcyclist|s motorcycle mcycle passenger|s
            child|ren pieton|s cycliste|s velo moto peaton|es ciclista|s vianant|s pedon|e|i passegger|o|i
            """
        ),
        (
            Term.Number,
            """
            number num numb count cnt total|s|e|es tot sum qty nb nbr nbre nombre nr n numero nro cantidad cant
            quantidade qtd qtde anzahl anz aantal liczba pocet antal antall lkm
            """
        ),
        (
            Term.Filler,
            """
            of the is has any all in flag f fl ind indicator yn crash accident|e|es|s collision|s only suspected suspect
            susp sus treated treatment person|s|en|er|e|as|es|nes people pers pessoas osob de d des di del dei
            days dias dies j h hours horas unfall unfaelle ongeval olycka ulykke ulykker uheld incidente acidente
            """
        ),
    ];

    private static readonly Dictionary<string, Term> Terms = Expand();

    /// <summary>The terms of a text in order. A compound such as "Schwerverletzte" gives one for each piece.</summary>
    public static List<Term> TermsOf(string text)
    {
        var words = ColumnNames.Parts(Accents.Compose(text)).ConvertAll(Accents.Fold);
        var terms = new List<Term>();
        for (var i = 0; i < words.Count; i++)
        {
            if (i + 1 < words.Count && IsPhrase(words[i], words[i + 1], out var phrase))
            {
                terms.Add(phrase);
                i++;
            }
            else if (words[i].All(char.IsDigit))
            {
                terms.Add(Term.Filler);
            }
            else
            {
                terms.AddRange(Pieces(words[i]) ?? [Term.Foreign]);
            }
        }

        return terms;
    }

    /// <summary>A single letter is a code beside the word, as in "K - Fatal". It joins only in "A injury".</summary>
    private static bool IsPhrase(string first, string second, out Term term) =>
        Terms.TryGetValue(first + second, out term)
        && (Math.Min(first.Length, second.Length) > 1 || term is Term.Serious or Term.Slight);

    /// <summary>Null unless the whole word is made of known ones.</summary>
    private static Term[]? Pieces(string word)
    {
        if (Terms.TryGetValue(word, out var whole))
        {
            return [whole];
        }

        if (word.Length > LongestCompound)
        {
            return null;
        }

        for (var length = word.Length - ShortestPiece; length > 1; length--)
        {
            var head = word[..length];
            var isPiece = length >= ShortestPiece || ShortPieces.Contains(head);
            if (isPiece && Terms.TryGetValue(head, out var first) && Pieces(word[length..]) is { } rest)
            {
                return [first, .. rest];
            }
        }

        return null;
    }

    private static Dictionary<string, Term> Expand()
    {
        var terms = new Dictionary<string, Term>();
        foreach (var (term, words) in Entries)
        {
            foreach (var entry in words.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
            {
                var forms = entry.Split('|');
                terms.TryAdd(forms[0], term);
                foreach (var ending in forms[1..])
                {
                    terms.TryAdd(forms[0] + ending, term);
                }
            }
        }

        return terms;
    }
}
