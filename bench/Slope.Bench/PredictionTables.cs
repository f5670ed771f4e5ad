using System.Globalization;
using MathNet.Numerics.Statistics;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Held-out errors beside glmnet's tuned elastic net, on the same outer and inner folds.</summary>
internal static class PredictionTables
{
    private const int Folds = 5;

    /// <summary>The blend's recipe was chosen on other splits than those from this seed on.</summary>
    private const int FirstSeed = 101;

    private static readonly string[] Columns = ["lasso", "ridge", "mean of glmnet's five", "`slope fit`", "blend", "blend's own score ÷ its error"];

    private static readonly (string File, Family Family)[] Files =
    [
        ("riboflavin.csv", Family.Gaussian), ("colon.csv", Family.Binomial), ("permeability.csv", Family.Gaussian),
        ("wheat.csv", Family.Gaussian), ("eyedata.csv", Family.Gaussian), ("gasoline.csv", Family.Gaussian),
        ("leukemia.csv.gz", Family.Binomial), ("prostate.csv.gz", Family.Binomial), ("congress109.csv", Family.Gaussian),
    ];

    public static void Real(Setup setup) => Compare("Held-out error over the tuned elastic net's", "long", setup, Nine(setup));

    public static void DefaultGrid(Setup setup) => Compare("The same, with glmnet's default strengths", "default", setup, Nine(setup));

    public static void Others(Setup setup) => Compare(
        "The same, on other data",
        "long",
        setup,
        [(setup.DataFile("tecator.csv"), Family.Gaussian), (setup.DataFile(Path.Combine("hiv", "pi_atv.csv")), Family.Gaussian), (Sampled("tied.csv"), Family.Gaussian), (Sampled("markers.csv"), Family.Gaussian)]);

    private static IEnumerable<(string? Path, Family Family)> Nine(Setup setup) => Files.Select(file => (setup.DataFile(file.File), file.Family));

    private static string Sampled(string name) => Path.Combine(AppContext.BaseDirectory, name);

    private static void Compare(string title, string grid, Setup setup, IEnumerable<(string? Path, Family Family)> files)
    {
        if (setup.Glmnet is null)
        {
            return;
        }

        Peer glmnet = setup.Glmnet with { FirstArguments = [Path.Combine(AppContext.BaseDirectory, "predict.R"), grid], Limit = TimeSpan.FromMinutes(10) };
        Start(title, ["data", .. Columns]);
        List<double[][]> all = [];
        foreach ((string? path, Family family) in files.Where(file => file.Path?.Contains(setup.Only, StringComparison.Ordinal) == true))
        {
            Sample sample = Sample.Read(path!, family, Path.GetFileName(path) == "tied.csv" ? "y" : "1");
            double[][] bySet = [.. Enumerable.Range(FirstSeed, setup.Splits).Select(seed => Errors(glmnet, sample, family, seed))];
            all.Add(bySet);
            Row([Path.GetFileName(path!).Split('.')[0], .. Ratios(Sum(bySet)).Select(ratio => Ratio(ratio))]);
        }

        string Mean(int column)
        {
            double error = Enumerable.Range(0, setup.Splits).Select(set => all.Select(bySet => Ratios(bySet[set])[column]).GeometricMean()).StandardDeviation() / Math.Sqrt(setup.Splits);
            return $"{all.Select(bySet => Ratios(Sum(bySet))[column]).GeometricMean():F3} ± {error:F3}";
        }

        Row(["geometric mean", .. Columns.Select((_, column) => Mean(column))]);
    }

    private static double[] Sum(IEnumerable<double[]> rows) => rows.Aggregate((sum, row) => [.. sum.Zip(row, (a, b) => a + b)]);

    /// <summary>From the errors of the elastic net and then of the columns.</summary>
    private static double[] Ratios(double[] errors) => [.. errors[1..^1].Select(error => error / errors[0]), errors[^1] / errors[^2]];

    /// <summary>The sums over all rows, each of which is held out once.</summary>
    private static double[] Errors(Peer glmnet, Sample sample, Family family, int seed)
    {
        int[] order = [.. Enumerable.Range(0, sample.Rows)];
        new Random(seed).Shuffle(order);
        order = [.. order.OrderBy(row => family == Family.Gaussian ? 0 : sample.Y[row])];
        return Sum(Enumerable.Range(0, Folds).AsParallel().AsOrdered().Select(fold => Errors(glmnet, sample, family, seed, [.. order.Where((_, turn) => turn % Folds == fold).Order()])).ToArray());
    }

    private static double[] Errors(Peer glmnet, Sample sample, Family family, int seed, int[] heldOut)
    {
        Dataset data = Dataset.FromColumnMajor(sample.Rows, sample.X, sample.Y, new DatasetOptions { Weights = [.. Enumerable.Range(0, sample.Rows).Select(row => heldOut.Contains(row) ? 0.0 : 1)] });
        var options = new TuneOptions { Family = family, Seed = seed, Threads = 1 };
        TuneResult[] tuned = [SlopeRegression.Tune(data, options), SlopeRegression.Tune(data, options with { Rule = SelectionRule.Blend })];
        Dictionary<string, double[]> arrays = sample.Arrays();
        arrays["folds"] = [.. tuned[0].FoldOfRow.Select(fold => fold + 1.0)];
        IEnumerable<double[]> peers = glmnet.Ask(family.ToString().ToLowerInvariant(), arrays)!.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(number => double.Parse(number, CultureInfo.InvariantCulture)).ToArray());
        double[] Linear(SlopeModel model) => [.. model.PredictWithoutCovariates(data).Where((_, row) => heldOut.Contains(row)).Select(score => model.Intercept + score)];
        double Loss(int row, double eta) => family == Family.Gaussian ? Math.Pow(sample.Y[row] - eta, 2) : 2 * Math.Log(1 + Math.Exp(sample.Y[row] == 1 ? -eta : eta));
        return [.. peers.Concat(tuned.Select(one => Linear(one.Model))).Select(linear => heldOut.Zip(linear, Loss).Sum()), heldOut.Length * tuned[1].Best.Mean];
    }
}
