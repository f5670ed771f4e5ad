using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;

namespace Slope.Bench;

/// <summary>A planted trait in real columns, whose rows are split at random into a study, a panel and test rows.</summary>
internal sealed class SplitCohort
{
    /// <summary>The effects are normal, or else of one size, on standardized columns. Together they explain a given share.</summary>
    public SplitCohort(double[][] columns, int studyRows, int panelRows, int signals, double explained, int seed, bool areEqual = false)
    {
        var random = new Xoshiro256StarStar(seed);
        int[] order = [.. Enumerable.Range(0, columns[0].Length).OrderBy(_ => random.Next())];
        Truth = [.. Enumerable.Range(0, columns.Length).Where(feature => columns[feature].Distinct().Skip(1).Any()).OrderBy(_ => random.Next()).Take(signals)];
        double[] signal = new double[order.Length];
        foreach (double[] column in Truth.Select(feature => columns[feature]))
        {
            double effect = (areEqual ? (2 * random.Next(2)) - 1 : Normal.Sample(random, 0, 1)) / column.PopulationStandardDeviation();
            signal = [.. signal.Zip(column, (sum, value) => sum + (effect * value))];
        }

        double scale = signals == 0 ? 0 : Math.Sqrt(explained) / signal.PopulationStandardDeviation();
        double[] trait = Array.ConvertAll(signal, value => Normal.Sample(random, scale * value, Math.Sqrt(1 - explained)));
        Pilot Part(int[] rows) => new(Array.ConvertAll(columns, column => Array.ConvertAll(rows, row => column[row])), Array.ConvertAll(rows, row => trait[row]));
        (Study, Panel, Test) = (Part(order[..studyRows]), Part(order[studyRows..(studyRows + panelRows)]), Part(order[(studyRows + panelRows)..]));
        ZScores = Array.ConvertAll(Study.Columns, column => Correlation.Pearson(column, Study.Response) is var r && double.IsFinite(r) ? r * Math.Sqrt((studyRows - 2) / (1 - (r * r))) : 0);
    }

    public int[] Truth { get; }

    public Pilot Study { get; }

    public Pilot Panel { get; }

    public Pilot Test { get; }

    /// <summary>The t statistic of each column alone, in the study.</summary>
    public double[] ZScores { get; }

    public Dataset Statistics(double[]? zScores = null) => Dataset.FromStatistics(Panel.Data, zScores ?? ZScores, Array.ConvertAll(ZScores, _ => (double)Study.Rows));

    /// <summary>The squared correlation of a score with the trait in the test rows.</summary>
    public double Explained(IReadOnlyList<double> coefficients)
    {
        int[] used = [.. Enumerable.Range(0, coefficients.Count).Where(feature => coefficients[feature] != 0)];
        double correlation = Correlation.Pearson(Test.Response.Select((_, row) => used.Sum(feature => coefficients[feature] * Test.Columns[feature][row])), Test.Response);
        return correlation > 0 ? correlation * correlation : 0;
    }

    /// <summary>What statistics.R reads.</summary>
    public Dictionary<string, double[]> Arrays() => new() { ["x"] = [.. Panel.Columns.SelectMany(column => column)], ["z"] = ZScores, ["rows"] = [Study.Rows] };
}
