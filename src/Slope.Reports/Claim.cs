using Microsoft.FSharp.Core;

namespace Slope.Reports;

/// <summary>Whether the numbers bear a claim out.</summary>
public enum Verdict
{
    /// <summary>In every case that was computed.</summary>
    Holds,

    /// <summary>In some cases, and not in others.</summary>
    HoldsInPart,

    /// <summary>In no case.</summary>
    DoesNotHold,
}

/// <summary>One of the paper's claims, and what the numbers of a figure say of it.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class Claim
{
    /// <summary>A claim with no case to judge it by does not hold.</summary>
    internal Claim(string text, IEnumerable<bool> cases, string evidence)
    {
        bool[] outcomes = [.. cases];
        (Text, Evidence) = (text, evidence);
        Verdict = !outcomes.Contains(true) ? Verdict.DoesNotHold : outcomes.Contains(false) ? Verdict.HoldsInPart : Verdict.Holds;
    }

    /// <summary>The claim, in a sentence.</summary>
    public string Text { get; }

    /// <summary>The verdict.</summary>
    public Verdict Verdict { get; }

    /// <summary>The numbers behind the verdict, and the test that they were put to.</summary>
    public string Evidence { get; }

    internal string Printed => ToString();

    private string Ruling => Verdict switch { Verdict.Holds => "Holds.", Verdict.HoldsInPart => "Holds in part.", _ => "Does not hold." };

    /// <summary>The verdict, the claim and the evidence.</summary>
    public override string ToString() => $"{Ruling} {Text} {Evidence}";

    internal void AddTo(Page page) => page.Ruling(Text, Ruling, Evidence, isWarning: Verdict != Verdict.Holds);
}
