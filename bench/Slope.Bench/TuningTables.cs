using System.Globalization;
using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Default tuning of large files, beside cv.glmnet on the same folds.</summary>
internal static class TuningTables
{
    public static void Large(Setup setup)
    {
        if (!Processes.Succeeds(setup.Tool, "--version"))
        {
            return;
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("slope-bench-");
        try
        {
            Start("Default tuning of large files", "data", "n × p", "Slope", "cv.glmnet", "Slope ÷ cv.glmnet", "score ÷ cv.glmnet's");
            double?[] ratios = [.. Files(setup, folder).Where(file => file.Name.Contains(setup.Only, StringComparison.Ordinal)).Select(file => Compare(setup, file.Name, file.Path(), file.Family))];
            Row("geometric mean", "", "", "", GeometricMean(ratios), "");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Slope's time is that of the whole command, and bigstatsr's leaves out converting the file.</summary>
    public static void Genotypes(Setup setup)
    {
        if (!Processes.Succeeds(setup.Tool, "--version"))
        {
            return;
        }

        bool hasPeer = Processes.Succeeds("Rscript", "-e", "library(bigsnpr)");
        Start("Default tuning of 5,000 × 100,000 linked genotypes, on all cores", "causal variants", "Slope", "peak memory", "bigstatsr's lasso", "Slope ÷ bigstatsr");
        foreach (int causal in ((int[])[30, 1000]).Where(causal => $"{causal}".Contains(setup.Only, StringComparison.Ordinal)))
        {
            using var cohort = new SimulatedCohort(5000, 100_000, causal);
            (double seconds, double bytes) = ProcessTables.Cost(setup.Tool, ["fit", cohort.Bed]);
            string? printed = hasPeer ? Processes.Run("Rscript", [Path.Combine(AppContext.BaseDirectory, "genotypes.R"), cohort.Bed], TimeSpan.FromMinutes(30)) : null;
            double? other = printed is null ? null : double.Parse(printed, CultureInfo.InvariantCulture);
            Row($"{causal:N0}", Time(seconds), $"{bytes / 1e6:F0} MB", Time(other), Ratio(seconds / other));
        }
    }

    private static IEnumerable<(string Name, Func<string> Path, Family Family)> Files(Setup setup, DirectoryInfo folder)
    {
        string Written(Sample sample, string name)
        {
            string path = Path.Combine(folder.FullName, name);
            sample.Write(path);
            return path;
        }

        if (setup.DataFile("mice_full.csv.gz") is { } mice)
        {
            yield return ("mice_full", () => mice, Family.Gaussian);
        }

        if (setup.DataFile("we8there.csv.gz") is { } reviews)
        {
            yield return ("we8there as LIBSVM, against a sparse matrix", () => Written(Sample.Read(reviews, Family.Gaussian), "reviews.libsvm"), Family.Gaussian);
            yield return ("we8there as CSV, against a dense matrix", () => reviews, Family.Gaussian);
        }

        yield return ("simulated, with 400 nonzeros", () => Written(Sample.Simulate(4000, 4000, 0.4, 400, signalToNoise: 2, seed: setup.Seed), "square.csv"), Family.Gaussian);
        yield return ("simulated, with six classes", () => Written(Sample.SimulateClasses(2341, 4, 6, setup.Seed), "classes.csv"), Family.Multinomial);
    }

    /// <summary>Slope's time is that of the whole command, and glmnet's leaves out reading the file.</summary>
    private static double? Compare(Setup setup, string name, string path, Family family)
    {
        string[] target = path.EndsWith(".libsvm", StringComparison.Ordinal) ? [] : ["--target", "1"];
        string familyName = family.ToString().ToLowerInvariant();
        double own = ProcessTables.ColdSeconds(setup.Tool, ["fit", path, "--family", familyName, .. target]);
        Sample sample = Sample.Read(path, family);
        double[]? other = null;
        double? score = null;
        if (setup.Glmnet is { } glmnet)
        {
            TuneResult tuned = SlopeRegression.Tune(sample.ToDataset(), new TuneOptions { Family = family });
            Dictionary<string, double[]> arrays = sample.Arrays();
            arrays["folds"] = [.. tuned.FoldOfRow.Select(fold => fold + 1.0)];
            other = (glmnet with { Limit = TimeSpan.FromMinutes(30) }).Ask(familyName, arrays)?.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture)).ToArray();
            score = tuned.Best.Mean / other?[1];
        }

        Row(name, $"{sample.Rows:N0} × {sample.Features:N0}", Time(own), Time(other?[0]), Ratio(own / other?[0]), $"{score:F3}");
        return own / other?[0];
    }
}
