namespace Slope;

/// <summary>How a study's summary statistics stand to their reference panel.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SummaryStatistics
{
    private readonly string summary;

    internal SummaryStatistics(Core.SummaryStatistics value, IReadOnlyList<string> names)
    {
        (SampleSize, HasOwnRows, Shrinkage, Blocks, BetweenBlocks) = (Core.DataModule.sampleSize(value.Data), value.HasOwnRows, value.Shrinkage, value.Blocks, value.BetweenBlocks);
        (PanelRows, Regularization, summary) = (value.Data.Features.Rows, value.Regularization, value.ToString());
        Disagreeing = Array.ConvertAll(value.Disagreeing, feature => names[feature]);
    }

    /// <summary>The study's number of rows: the median over the features.</summary>
    public int SampleSize { get; }

    /// <summary>Whether the panel is the study's own rows. Its correlations are then used as they are.</summary>
    public bool HasOwnRows { get; }

    /// <summary>The share by which all correlations are shrunk towards 0.</summary>
    public double Shrinkage { get; }

    /// <summary>The number of blocks of correlated features.</summary>
    public int Blocks { get; }

    /// <summary>The factor by which the correlations between different blocks are multiplied.</summary>
    public double BetweenBlocks { get; }

    /// <summary>The features whose statistics the panel contradicts. No model uses them.</summary>
    public IReadOnlyList<string> Disagreeing { get; }

    internal int PanelRows { get; }

    /// <summary>What was done to the correlations, as a sentence without its full stop.</summary>
    internal string Regularization { get; }

    internal string? Disagreement => Disagreeing.Count == 0 ? null
        : $"Left out {Printing.Count(Disagreeing.Count, "feature")} whose statistics disagree with the panel: {Printing.List(Disagreeing.Select(name => $"'{name}'"), 20)}. Check their alleles, and that the panel is of the study's population.";

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => summary;

    /// <summary>The |t| of a regression on one feature, from the logarithm of its two-sided p-value.</summary>
    internal static double StatisticOf(double logPValue, double rows) => Core.SummaryStatisticsModule.statisticOf(logPValue, rows);
}
