using Microsoft.FSharp.Core;

namespace Slope.Reports;

/// <summary>How the paper's figures are reproduced.</summary>
public sealed record ReproduceOptions
{
    /// <summary>Whether to use coarser grids and smaller simulations, which take about a minute.</summary>
    public bool Quick { get; init; }

    /// <summary>The seed of the simulations in figures 3 and 8.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 means one for each core. It never changes a result.</summary>
    public int Threads { get; init; }

    /// <summary>The command or code that index.html ends with.</summary>
    public string? Command { get; init; }
}

/// <summary>The paper's eight figures, as this library computes them.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class Reproduction
{
    internal Reproduction(IReadOnlyList<PaperFigure> figures, int reusedCells, int unconvergedFits) => (Figures, ReusedCells, UnconvergedFits) = (figures, reusedCells, unconvergedFits);

    /// <summary>The figures, in the paper's order.</summary>
    public IReadOnlyList<PaperFigure> Figures { get; }

    /// <summary>How many problems of the MSE study were read from the folder, not computed.</summary>
    public int ReusedCells { get; }

    /// <summary>How many of the MSE study's chosen fits fell short of their tolerance.</summary>
    public int UnconvergedFits { get; }

    internal string Printed => ToString();

    /// <summary>How many of the claims hold, in a sentence.</summary>
    public string Summary
    {
        get
        {
            ILookup<Verdict, Claim> claims = Figures.SelectMany(figure => figure.Claims).ToLookup(claim => claim.Verdict);
            return $"Of {claims.Sum(same => same.Count())} claims, the numbers bear out {claims[Verdict.Holds].Count()} in full, {claims[Verdict.HoldsInPart].Count()} in part, and {claims[Verdict.DoesNotHold].Count()} not at all.";
        }
    }

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Lines([Summary, .. Figures.Select(figure => figure.ToString())]);
}

/// <summary>One figure, its numbers, and the claims that rest on it.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class PaperFigure
{
    internal PaperFigure(int number, string title, string caption, Sheet sheet, string csv, params IReadOnlyList<Claim> claims) =>
        (Number, Chart, Csv, Claims) = (number, sheet.ToChart(NameOf(number), $"Figure {number}. {title}", caption), csv, claims);

    /// <summary>Its number in the paper.</summary>
    public int Number { get; }

    /// <summary>The picture.</summary>
    public Chart Chart { get; }

    /// <summary>The numbers that are drawn, as CSV with a header.</summary>
    public string Csv { get; }

    /// <summary>The claims, each with its verdict.</summary>
    public IReadOnlyList<Claim> Claims { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => $"{Chart.Title}: {Claims.Count(claim => claim.Verdict == Verdict.Holds)} of {Printing.Count(Claims.Count, "claim")} hold in full";

    internal static string NameOf(int number) => $"figure-{number}";
}
