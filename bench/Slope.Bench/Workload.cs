namespace Slope.Bench;

/// <summary>One path: 50 strengths, from the smallest that selects nothing down to a share of it, on one thread.</summary>
internal sealed record Workload(string Name, Func<Setup, Sample?> Load, int Top, double MinRatio = 0.01, double Ratio = 1.0 / 3, Family Family = Family.Gaussian)
{
    public static readonly Workload Wide = Simulated("wide", 200, 20_000, 0.6, 20, top: 20);
    public static readonly Workload Tall = Simulated("tall", 20_000, 200, 0.3, 40, top: 20) with { MinRatio = 0.001 };
    public static readonly Workload Wheat = Real("wheat.csv", top: 50);
    private static readonly Workload Square = Simulated("square", 450, 500, 0, 250, top: 50);
    private static readonly Workload Riboflavin = Real("riboflavin.csv", top: 20);

    public static Workload[] LeastSquares =>
    [
        Square,
        Simulated("square-correlated", 450, 500, 0.8, 250, top: 50),
        Wide,
        Tall,
        Riboflavin,
        Wheat,
        Real("tecator.csv", top: 10) with { MinRatio = 0.001 },
    ];

    public static Workload[] OtherFamilies =>
    [
        Real("colon.csv", top: 10, Family.Binomial),
        Simulated("binomial", 500, 1000, 0.5, 30, top: 30, Family.Binomial),
        Simulated("binomial tall", 10_000, 200, 0.3, 40, top: 20, Family.Binomial),
        Real("srbct.csv", top: 20, Family.Multinomial),
        Simulated("multinomial", 300, 1000, 0.5, 20, top: 30, Family.Multinomial),
        Simulated("poisson", 300, 2000, 0.5, 20, top: 20, Family.Poisson),
        Real("dexter.libsvm", top: 30, Family.Binomial),
    ];

    public static Workload[] Sparse =>
    [
        new("sparse tall", setup => Sample.SimulateSparse(20_000, 2000, 0.01, 100, seed: setup.Seed), Top: 100),
        new("sparse wide", setup => Sample.SimulateSparse(2000, 20_000, 0.005, 100, seed: setup.Seed), Top: 100),
    ];

    /// <summary>Problems that select thousands of features.</summary>
    public static Workload[] Large =>
    [
        new("medium", setup => Sample.Simulate(700, 3000, 0.4, 120, signalToNoise: 2, seed: setup.Seed), Top: 80, MinRatio: 0.02),
        Real("mice_full.csv.gz", top: 180) with { MinRatio = 0.02 },
        Simulated("large binomial", 2000, 5000, 0.4, 100, top: 100, Family.Binomial) with { MinRatio = 0.02 },
        new("large wide", setup => Sample.Simulate(2000, 10_000, 0.4, 300, signalToNoise: 2, seed: setup.Seed), Top: 200, MinRatio: 0.02),
        new("huge square", setup => Sample.Simulate(5000, 5000, 0.4, 500, signalToNoise: 2, seed: setup.Seed), Top: 300, MinRatio: 0.02),
    ];

    /// <summary>Other sizes, correlations, ratios and tops, so that the solver is not tuned to seven problems.</summary>
    public static Workload[] Variety =>
    [
        Real("permeability.csv", top: 20),
        Simulated("small", 100, 120, 0.3, 30, top: 10),
        Simulated("large square", 1500, 1500, 0.3, 300, top: 150),
        Simulated("middle", 500, 5000, 0.5, 50, top: 50),
        Simulated("strongly correlated", 300, 1000, 0.97, 30, top: 30),
        Simulated("tall and broad", 5000, 1000, 0.5, 100, top: 100) with { MinRatio = 0.001 },
        .. new[] { Square, Wide, Riboflavin, Wheat }.SelectMany(workload => new[]
        {
            workload with { Name = $"{workload.Name}, ratio 1", Ratio = 1 },
            workload with { Name = $"{workload.Name}, ratio 0.7, top 150", Ratio = 0.7, Top = 150 },
            workload with { Name = $"{workload.Name}, ratio 0.03, top 5", Ratio = 0.03, Top = 5 },
        }),
    ];

    public Penalty TwoLevel => Penalty.TwoLevel(1, Ratio, Split.Top(Top));

    public static Workload Simulated(string name, int rows, int features, double correlation, int nonzeros, int top, Family family = Family.Gaussian) =>
        new(name, setup => Sample.Simulate(rows, features, correlation, nonzeros, family, seed: setup.Seed), top, Family: family);

    /// <summary>Includes checking and standardizing the data.</summary>
    public SlopePath Run(Sample sample, Penalty shape) =>
        SlopeRegression.Path(sample.ToDataset(), shape, new PathOptions { Family = Family, Steps = 50, MinRatio = MinRatio, StopEarly = false, Threads = 1 });

    private static Workload Real(string file, int top, Family family = Family.Gaussian) =>
        new(file.Split('.')[0], setup => setup.DataFile(file) is { } path ? Sample.Read(path, family) : null, top, Family: family);
}
