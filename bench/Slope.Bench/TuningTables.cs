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
            double?[] ratios = [.. Files(setup, folder).Where(file => file.Name.Contains(setup.Only, StringComparison.Ordinal)).Select(file => Compare(setup, file.Name, file.Path()))];
            Row("geometric mean", "", "", "", GeometricMean(ratios), "");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static IEnumerable<(string Name, Func<string> Path)> Files(Setup setup, DirectoryInfo folder)
    {
        string Written(Sample sample, string name)
        {
            string path = Path.Combine(folder.FullName, name);
            sample.Write(path);
            return path;
        }

        if (setup.DataFile("mice_full.csv.gz") is { } mice)
        {
            yield return ("mice_full", () => mice);
        }

        if (setup.DataFile("we8there.csv.gz") is { } reviews)
        {
            yield return ("we8there as LIBSVM, against a sparse matrix", () => Written(Sample.Read(reviews, Family.Gaussian), "reviews.libsvm"));
            yield return ("we8there as CSV, against a dense matrix", () => reviews);
        }

        yield return ("simulated, with 400 nonzeros", () => Written(Sample.Simulate(4000, 4000, 0.4, 400, signalToNoise: 2), "square.csv"));
    }

    /// <summary>Slope's time is that of the whole command, and glmnet's leaves out reading the file.</summary>
    private static double? Compare(Setup setup, string name, string path)
    {
        string[] target = path.EndsWith(".libsvm", StringComparison.Ordinal) ? [] : ["--target", "1"];
        double own = ProcessTables.ColdSeconds(setup.Tool, ["fit", path, .. target]);
        Sample sample = Sample.Read(path, Family.Gaussian);
        double[]? other = null;
        double? score = null;
        if (setup.Glmnet is { } glmnet)
        {
            TuneResult tuned = SlopeRegression.Tune(sample.ToDataset());
            Dictionary<string, double[]> arrays = sample.Arrays();
            arrays["folds"] = [.. tuned.FoldOfRow.Select(fold => fold + 1.0)];
            other = (glmnet with { Limit = TimeSpan.FromMinutes(30) }).Ask("gaussian", arrays)?.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture)).ToArray();
            score = tuned.Best.Mean / other?[1];
        }

        Row(name, $"{sample.Rows:N0} × {sample.Features:N0}", Time(own), Time(other?[0]), Ratio(own / other?[0]), $"{score:F3}");
        return own / other?[0];
    }
}
