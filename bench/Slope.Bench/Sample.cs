using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Slope.Data;
using static System.FormattableString;

namespace Slope.Bench;

/// <summary>Data as plain arrays: the columns end to end, or compressed if there are starts and rows.</summary>
internal sealed record Sample(double[] X, double[] Y, int[]? Starts = null, int[]? RowIndices = null)
{
    public int Rows => Y.Length;

    public int Features => Starts?.Length - 1 ?? X.Length / Rows;

    /// <summary>Gaussian columns with correlation ρ^|i−j|, coefficients of 1, and a signal this many times the noise.</summary>
    public static Sample Simulate(int rows, int features, double correlation, int nonzeros, Family family = Family.Gaussian, double signalToNoise = 3, int seed = 1)
    {
        var random = new Random(seed);
        var x = new double[rows * features];
        for (int cell = 0; cell < x.Length; cell++)
        {
            double fresh = Normal.Sample(random, 0, 1);
            x[cell] = cell < rows ? fresh : (correlation * x[cell - rows]) + (Math.Sqrt(1 - (correlation * correlation)) * fresh);
        }

        return new Sample(x, new double[rows]).WithResponse(random, features, nonzeros, family, signalToNoise);
    }

    /// <summary>Gaussian values at random places, about this share of all. Given a density of their own, the first columns are the signals.</summary>
    public static Sample SimulateSparse(int rows, int features, double density, int nonzeros, double? signalDensity = null, int seed = 1)
    {
        var random = new Random(seed);
        List<int> starts = [0];
        List<int> indices = [];
        for (int feature = 0; feature < features; feature++)
        {
            double share = feature < nonzeros ? signalDensity ?? density : density;
            indices.AddRange(Enumerable.Range(0, Poisson.Sample(random, share * rows)).Select(_ => random.Next(rows)).Distinct().Order());
            starts.Add(indices.Count);
        }

        return new Sample([.. indices.Select(_ => Normal.Sample(random, 0, 1))], new double[rows], [.. starts], [.. indices])
            .WithResponse(random, signalDensity is null ? features : nonzeros, nonzeros, Family.Gaussian);
    }

    /// <summary>Correlated Gaussian columns, and classes from the multinomial model with standard normal coefficients.</summary>
    public static Sample SimulateClasses(int rows, int features, int classes, int seed)
    {
        var random = new Random(seed);
        Sample sample = Simulate(rows, features, 0.4, 1, seed: seed + 1);
        double[][] utilities = [.. Enumerable.Range(0, classes).Select(_ => Array.ConvertAll(sample.Y, _ => -Math.Log(Exponential.Sample(random, 1))))];
        foreach ((double[] utility, int feature) in utilities.SelectMany(utility => Enumerable.Range(0, features).Select(feature => (utility, feature))))
        {
            sample.AddColumn(feature, Normal.Sample(random, 0, 1), utility);
        }

        return sample with { Y = [.. Enumerable.Range(0, rows).Select(row => (double)Enumerable.Range(0, classes).MaxBy(output => utilities[output][row]))] };
    }

    /// <summary>A CSV file whose first column is the response unless another is named, or a LIBSVM file. Classes are numbered from 0.</summary>
    public static Sample Read(string path, Family family, string target = "1")
    {
        bool isSparse = path.EndsWith(".libsvm", StringComparison.Ordinal);
        Dataset data = DataFile.Read(path, new ReadOptions { Target = isSparse ? null : target }).Dataset;
        List<double> classes = [.. data.Response!.Distinct().Order()];
        double[] y = [.. data.Response!.Select(value => family == Family.Gaussian ? value : classes.IndexOf(value))];
        double[][] columns = [.. Enumerable.Range(0, data.Features).Select(data.Column)];
        if (!isSparse)
        {
            return new Sample([.. columns.SelectMany(column => column)], y);
        }

        List<int> starts = [0];
        Array.ForEach(columns, column => starts.Add(starts[^1] + column.Count(value => value != 0)));
        (int Index, double Item)[] entries = [.. columns.SelectMany(column => column.Index().Where(entry => entry.Item != 0))];
        return new Sample([.. entries.Select(entry => entry.Item)], y, [.. starts], [.. entries.Select(entry => entry.Index)]);
    }

    /// <summary>Writes the response and then the features, to six digits: as LIBSVM if the name ends so, and else as CSV.</summary>
    public void Write(string path)
    {
        bool isSparse = path.EndsWith(".libsvm", StringComparison.Ordinal);
        string Cell(int feature, double value) => !isSparse ? Invariant($",{value:G6}") : value == 0 ? "" : Invariant($" {feature + 1}:{value:G6}");
        IEnumerable<int> features = Enumerable.Range(0, Features);
        File.WriteAllLines(path, [
            .. isSparse ? [] : new[] { string.Join(',', features.Select(feature => $"x{feature + 1}").Prepend("y")) },
            .. Y.Select((y, row) => Invariant($"{y:G6}") + string.Concat(features.Select(feature => Cell(feature, X[(feature * Rows) + row]))))]);
    }

    public Dataset ToDataset() => Starts is null ? Dataset.FromColumnMajor(Rows, X, Y) : Dataset.FromSparseColumns(Rows, Starts, RowIndices!, X, Y);

    /// <summary>The places in X of a column's stored values.</summary>
    public (int First, int End) Entries(int feature) => Starts is null ? (feature * Rows, (feature + 1) * Rows) : (Starts[feature], Starts[feature + 1]);

    public int RowOf(int entry) => RowIndices?[entry] ?? entry % Rows;

    public void AddColumn(int feature, double coefficient, double[] target)
    {
        for ((int entry, int end) = Entries(feature); entry < end; entry++)
        {
            target[RowOf(entry)] += coefficient * X[entry];
        }
    }

    public Dictionary<string, double[]> Arrays()
    {
        var arrays = new Dictionary<string, double[]> { ["x"] = X, ["y"] = Y };
        if (Starts is not null)
        {
            arrays["starts"] = Array.ConvertAll(Starts, start => (double)start);
            arrays["rows"] = Array.ConvertAll(RowIndices!, row => (double)row);
        }

        return arrays;
    }

    /// <summary>The signals are among the first columns. Classes are the halves or thirds of the noisy signal, and counts follow its exponential.</summary>
    private Sample WithResponse(Random random, int candidates, int nonzeros, Family family, double signalToNoise = 3)
    {
        int[] features = [.. Enumerable.Range(0, candidates)];
        random.Shuffle(features);
        var signal = new double[Rows];
        Array.ForEach(features[..nonzeros], feature => AddColumn(feature, 1, signal));
        double size = signal.PopulationStandardDeviation();
        double Respond(double value) => family switch
        {
            Family.Binomial => value > 0 ? 1 : 0,
            Family.Multinomial => value < -0.45 * size ? 0 : value < 0.45 * size ? 1 : 2,
            Family.Poisson => Poisson.Sample(random, Math.Exp(value / size)),
            _ => value,
        };
        return this with { Y = Array.ConvertAll(signal, value => Respond(value + Normal.Sample(random, 0, size / signalToNoise))) };
    }
}
