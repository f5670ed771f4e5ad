using System.Globalization;
using MathNet.Numerics.Statistics;
using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Scores and discoveries from summary statistics and a panel of other rows, beside those from the study's own rows.</summary>
internal static class StatisticsTables
{
    private const double Fdr = 0.1;

    private static readonly Peer R = new("R", "Rscript", [Path.Combine(AppContext.BaseDirectory, "statistics.R")], TimeSpan.FromHours(1));

    public static void Prediction(Setup setup)
    {
        bool hasRival = Processes.Succeeds("Rscript", "-e", "library(bigsnpr)");
        Start("Variance explained in test rows, and as a share of that", "columns, study + panel", "signals", "rows", "statistics", "its lasso", "blend", "on a cohort", "LDpred2-auto");
        foreach ((string name, double[][] columns, int study, int panel) in Cohorts(setup, ("mice_full.csv.gz", 1000, 400), ("mice_bmi.csv.gz", 1200, 200), ("wheat.csv", 300, 150)))
        {
            foreach (int signals in (int[])[20, 300])
            {
                double[] Once(int seed)
                {
                    var cohort = new SplitCohort(columns, study, panel, signals, 0.5, seed);
                    Dataset statistics = cohort.Statistics();
                    TuneResult tuned = SlopeRegression.Tune(statistics);
                    SlopeModel[] models =
                    [
                        SlopeRegression.Tune(cohort.Study.Data).Model, tuned.Model, tuned.LassoModel,
                        SlopeRegression.Tune(statistics, new TuneOptions { Rule = SelectionRule.Blend }).Model,
                        SlopeRegression.Tune(statistics, new TuneOptions { Validation = cohort.Panel.Data }).Model,
                    ];
                    return [.. models.Select(model => cohort.Explained(model.Coefficients)), hasRival ? cohort.Explained(Numbers(R.Ask("ldpred", cohort.Arrays())!)) : double.NaN];
                }

                double[][] runs = [.. Enumerable.Range(1, setup.Runs).Select(Once)];
                double rows = runs.Average(run => run[0]);

                // The delta method gives a ratio of means the standard error of these values.
                string Share(int cell) => runs.Average(run => run[cell]) / rows is var ratio and not double.NaN ? Mean(runs.Select(run => ratio + ((run[cell] - (ratio * run[0])) / rows))) : "-";
                Row([$"{name}, {study:N0} + {panel}", $"{signals}", Mean(runs.Select(run => run[0])), .. Enumerable.Range(1, runs[0].Length - 1).Select(Share)]);
            }
        }
    }

    public static void Selection(Setup setup)
    {
        const int Flips = 3;
        bool hasRival = Processes.Succeeds("Rscript", "-e", "library(susieR)");
        Start(
            $"Selection at a rate of {Fdr}, from statistics and from the study's rows",
            "columns, study + panel", "signals", "FDR", "power", "rows: FDR", "rows: power", "susie_rss: FDR", "susie_rss: power", "share explained", "wrongly left out", "flips named");
        foreach ((string name, double[][] columns, int study, int panel) in Cohorts(setup, ("mice_bmi.csv.gz", 1300, 500), ("wheat.csv", 400, 199), ("locus.csv.gz", 374, 200)))
        {
            foreach ((int signals, double explained) in ((int, double)[])[(0, 0), (3, 0.3), (10, 0.4)])
            {
                double[] Once(int seed)
                {
                    var cohort = new SplitCohort(columns, study, panel, signals, explained, seed, areEqual: true);
                    double[] Rates(IEnumerable<int[]> found) => Trial.Score(cohort.Truth, [.. found]) is var (fdp, power) ? [fdp, power] : [];
                    double[] Of(Dataset data) => Rates(SlopeSelection.Select(data, new SelectOptions { Fdr = Fdr }).Discoveries.Select(found => found.Columns.ToArray()));
                    Dataset statistics = cohort.Statistics();
                    int[] flipped = [.. Enumerable.Range(0, columns.Length).Where(feature => Math.Abs(cohort.ZScores[feature]) > 4).OrderBy(feature => feature * 7919 % 101).Take(Flips)];
                    IReadOnlyList<string> named = cohort.Statistics([.. cohort.ZScores.Select((z, feature) => flipped.Contains(feature) ? -z : z)]).Statistics!.Disagreeing;
                    return
                    [
                        .. Of(statistics), .. Of(cohort.Study.Data),
                        .. hasRival && signals > 0 ? Rates(R.Ask("susie", cohort.Arrays())!.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(set => Array.ConvertAll(Numbers(set), column => (int)column))) : [double.NaN, double.NaN],
                        SlopeSignal.Learn(statistics, new SignalOptions { Iterations = 256 }).Explained.Estimate, statistics.Statistics!.Disagreeing.Count,
                        flipped.Select(feature => named.Contains(statistics.FeatureNames[feature]) ? 1.0 : 0).Mean(),
                    ];
                }

                double[][] runs = [.. Enumerable.Range(1, setup.Runs).Select(Once)];
                Row([$"{name}, {study:N0} + {panel}", $"{signals}, explaining {explained}", .. runs[0].Select((_, cell) => Mean(runs.Select(run => run[cell]).Where(double.IsFinite)))]);
            }
        }
    }

    private static double[] Numbers(string text) => Array.ConvertAll(text.Split(','), number => double.Parse(number, CultureInfo.InvariantCulture));

    private static IEnumerable<(string Name, double[][] Columns, int Study, int Panel)> Cohorts(Setup setup, params (string File, int Study, int Panel)[] splits) =>
        from split in splits
        let path = setup.DataFile(split.File)
        where path is not null && split.File.Contains(setup.Only, StringComparison.Ordinal)
        let data = DataFile.Read(path, new ReadOptions { Target = "1", Ignore = split.File == "locus.csv.gz" ? ["y2"] : [] }).Dataset
        select (split.File.Split('.')[0], Enumerable.Range(0, data.Features).Select(data.Column).ToArray(), split.Study, split.Panel);
}
