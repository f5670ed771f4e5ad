using MathNet.Numerics.Random;
using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Whether designs and plans hold when the signal is learned.</summary>
internal static class PlanTables
{
    private const double GoalTpp = 0.7;

    private static readonly PlantedSignal[] ForDesigns = [new(30, Effects.Equal, 0.6), new(30, Effects.Normal, 0.6)];
    private static readonly PlantedSignal[] ForPlans = [new(25, Effects.Equal, 0.6), new(25, Effects.Normal, 0.6)];
    private static readonly string[] Drugs = ["apv", "atv", "idv", "lpv", "nfv", "rtv", "sqv"];

    public static void Designs(Setup setup)
    {
        Start($"Designs for a TPP of {GoalTpp}, on the response that the signal is learned from", "columns", "signal", "designed", "error of the TPP", "of the FDP", "range holds the TPP", "the FDP");
        foreach ((Trial trial, PlantedSignal planted) in Trial.Designs(setup, Trial.Main).SelectMany(trial => ForDesigns.Select(planted => (trial, planted))))
        {
            double[][] runs = [.. Runs(setup, (random, seed) => Design(trial, planted, random, seed)).OfType<double[]>()];
            Row([trial.Name, $"{planted}", $"{runs.Length} of {setup.Runs}", .. Enumerable.Range(0, 4).Select(measure => Mean(runs.Select(run => run[measure])))]);
        }
    }

    public static void Planted(Setup setup) => Forecasts(setup, "Plans from a third of the rows", 3, Trial.Designs(setup, Trial.Main), ForPlans);

    /// <summary>From a fifth of the rows, which is the limit, and with kinds of signal that had no part in shaping the method.</summary>
    public static void Hard(Setup setup) => Forecasts(
        setup,
        "Plans from a fifth of the rows",
        5,
        Trial.Designs(setup, "mice_bmi.csv.gz"),
        [new(10, Effects.Heavy, 0.3), new(50, Effects.Equal, 0.8), new(300, Effects.Normal, 0.6), new(15, Effects.Normal, 0.7, Noise.Classes)]);

    /// <summary>What a study would find of a known signal if its rows were made from the pilot's.</summary>
    public static void Spans(Setup setup)
    {
        Start("Rows that are made from a third of the real ones", "columns", "rows", "discoveries", "power", "explained");
        foreach (Trial trial in Trial.Designs(setup, Trial.Main))
        {
            foreach (bool isNormal in (bool[])[false, true])
            {
                double[][] runs = Runs(setup, (random, seed) =>
                {
                    Pilot pilot = new Pilot(trial.Columns, new double[trial.Rows]).Part(trial.Rows / 3, random);
                    var made = Trial.Of(trial.Name, isNormal ? pilot.NormalRows(trial.Rows, random) : pilot.Resampled(trial.Rows, random));
                    (double[] truth, _, double[] response) = ForPlans[0].Draw(made, random);
                    return Outcome(new Pilot(made.Columns, response), truth, Family.Gaussian);
                });
                Row([trial.Name, isNormal ? "normal" : "resampled", .. Enumerable.Range(0, 3).Select(measure => Mean(runs.Select(run => run[measure])))]);
            }
        }
    }

    public static void Real(Setup setup)
    {
        Start("Plans from a third of the rows, with the real response", "data", "discoveries", "forecast", "range holds", "explained", "forecast", "range holds", "error of the plan", "of a power law");
        string[] files = ["wheat.csv", "mice_bmi.csv.gz", "we8there.csv.gz", .. Drugs.Select(drug => $"hiv/pi_{drug}.csv")];
        foreach (string path in files.Where(file => file.Contains(setup.Only, StringComparison.Ordinal)).Select(setup.DataFile).OfType<string>())
        {
            Dataset data = DataFile.Read(path, new ReadOptions { Target = "1" }).Dataset;
            var study = new Pilot([.. Enumerable.Range(0, data.Features).Select(data.Column)], [.. data.Response!]);
            double[] whole = Outcome(study, [], Family.Gaussian);
            (StudyForecast Plan, double Law)[] runs = Runs(setup, (random, seed) =>
            {
                Pilot pilot = study.Part(study.Rows / 3, random);
                return (SlopePlanning.Plan(pilot.Data, new PlanOptions { Seed = seed, Threads = 1 }).At(study.Rows), pilot.PowerLaw(study.Rows, random));
            });
            Row([
                Path.GetFileName(path), .. Compared(runs.Select(run => (whole[0], run.Plan.Discoveries))), .. Compared(runs.Select(run => (whole[2], run.Plan.Explained))),
                Mean(runs.Select(run => Math.Abs(run.Plan.Explained.Estimate - whole[2]))), Mean(runs.Select(run => Math.Abs(run.Law - whole[2])))]);
        }
    }

    private static T[] Runs<T>(Setup setup, Func<Random, int, T> run) =>
        [.. Enumerable.Range(1, setup.Runs).AsParallel().AsOrdered().Select(seed => run(new Xoshiro256StarStar(seed, threadSafe: false), seed))];

    /// <summary>The errors of the two rates, and whether the 90% range of the draws holds each. Null if there is no design.</summary>
    private static double[]? Design(Trial trial, PlantedSignal planted, Random random, int seed)
    {
        static double Holds(SimulatedQuantity rate, double truth) => rate.Range.Lower <= truth && truth <= rate.Range.Upper ? 1 : 0;
        (double[] truth, _, double[] response) = planted.Draw(trial, random);
        Dataset data = Dataset.FromColumns(trial.Columns, response);
        try
        {
            PenaltyDesign design = SlopeTheory.Design(TheorySetting.Learn(data, new SignalOptions { Seed = seed, Threads = 1 }), DesignGoal.Tpp(GoalTpp), threads: 1);
            (double fdp, double tpp) = Trial.Score(Support(truth), [.. SlopeRegression.Fit(data, design.FitPenalty!).Support.Select(feature => new[] { feature })]);
            return [Math.Abs(tpp - GoalTpp), Math.Abs(fdp - design.Observed!.Fdp.Mean), Holds(design.Observed.Tpp, tpp), Holds(design.Observed.Fdp, fdp)];
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static void Forecasts(Setup setup, string title, int divisor, IEnumerable<Trial> trials, PlantedSignal[] signals)
    {
        string[] measures = ["discoveries", "power", "explained"];
        Start(title, ["columns", "signal", "it is", .. measures.SelectMany(measure => new[] { measure, "forecast", "range holds" })]);
        foreach ((Trial trial, PlantedSignal planted) in trials.SelectMany(trial => signals.Select(planted => (trial, planted))))
        {
            Family family = planted.Noise == Noise.Classes ? Family.Binomial : Family.Gaussian;
            PlanOptions given = new() { Signals = planted.Count, Explained = planted.Explained, Prior = planted.Sizes == Effects.Normal ? Prior.Normal(0, 1) : null };
            PlanOptions[] ways = family == Family.Gaussian && planted.Sizes != Effects.Heavy ? [new(), given] : [new() { Family = family }];
            (double[] Whole, StudyForecast[] Plans)[] runs = Runs(setup, (random, seed) =>
            {
                (double[] truth, _, double[] response) = planted.Draw(trial, random);
                var study = new Pilot(trial.Columns, response);
                Dataset pilot = study.Part(study.Rows / divisor, random).Data;
                return (Outcome(study, truth, family), Array.ConvertAll(ways, way => SlopePlanning.Plan(pilot, way with { Seed = seed, Threads = 1 }).At(study.Rows)));
            });
            foreach (int way in Enumerable.Range(0, ways.Length))
            {
                Row([
                    trial.Name, $"{planted}", way == 0 ? "learned" : "given", .. Compared(runs.Select(run => (run.Whole[0], run.Plans[way].Discoveries))),
                    .. Compared(runs.Select(run => (run.Whole[1], run.Plans[way].Power))), .. Compared(runs.Select(run => (run.Whole[2], run.Plans[way].Explained)))]);
            }
        }
    }

    /// <summary>The discoveries of selection, their power, and the share that tuning explains.</summary>
    private static double[] Outcome(Pilot study, double[] truth, Family family)
    {
        int[][] found = [.. SlopeSelection.Select(study.Data, new SelectOptions { Family = family, Threads = 1 }).Discoveries.Select(cluster => cluster.Columns.ToArray())];
        return [found.Length, Trial.Score(Support(truth), found).Power, study.TunedExplained()];
    }

    private static int[] Support(double[] truth) => [.. Enumerable.Range(0, truth.Length).Where(feature => truth[feature] != 0)];

    /// <summary>The mean result, the mean forecast with the mean ends of its range, and the runs whose range holds the result.</summary>
    private static string[] Compared(IEnumerable<(double Result, CredibleInterval Forecast)> runs)
    {
        (double Result, CredibleInterval Forecast)[] all = [.. runs];
        return
        [
            $"{all.Average(run => run.Result):F2}",
            $"{all.Average(run => run.Forecast.Estimate):F2} ({all.Average(run => run.Forecast.Lower):F2} to {all.Average(run => run.Forecast.Upper):F2})",
            $"{all.Count(run => run.Forecast.Lower <= run.Result && run.Result <= run.Forecast.Upper)} of {all.Length}",
        ];
    }
}
