using Slope.Core.Posterior;
using Slope.Core.Theory;

namespace Slope;

/// <summary>The units of a prior, a penalty's λ and an MSE. σ and τ are the same in both.</summary>
public enum TheoryUnits
{
    /// <summary>The paper's: the entries of X have variance 1/n, and the loss is RSS/2.</summary>
    Paper,

    /// <summary>A fit's: the columns are standardized, and the loss is RSS/(2n).</summary>
    Fit,
}

/// <summary>A linear model y = Xβ + noise as n and p grow together. The columns are independent and Gaussian, unless they are given.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TheorySetting
{
    /// <summary>A setting on the paper's scale.</summary>
    /// <param name="epsilon">ε, the share of the coefficients that are not zero.</param>
    /// <param name="delta">δ, the rows per feature.</param>
    /// <param name="sigma">σ, the standard deviation of the noise.</param>
    /// <param name="prior">The distribution of the nonzero coefficients.</param>
    public TheorySetting(double epsilon, double delta, double sigma, Prior prior)
        : this(epsilon, Size.NewDelta(delta), sigma, prior, TheoryUnits.Paper)
    {
    }

    private TheorySetting(double epsilon, Size size, double sigma, Prior prior, TheoryUnits units)
        : this(SettingModule.sized(ToCore(units), epsilon, size, sigma, ValueOf(prior)).OrThrow(), prior, null)
    {
    }

    internal TheorySetting(Setting value, Prior prior, GivenColumns? columns) => (Value, Prior, Columns) = (value, prior, columns);

    /// <summary>ε, the share of the coefficients that are not zero.</summary>
    public double Epsilon => Value.Epsilon;

    /// <summary>δ = n/p.</summary>
    public double Delta => Value.Delta;

    /// <summary>σ, the standard deviation of the noise.</summary>
    public double Sigma => Value.Sigma;

    /// <summary>The distribution of the nonzero coefficients, in the setting's units.</summary>
    public Prior Prior { get; }

    /// <summary>The units of the prior, and of every λ and MSE that goes with this setting.</summary>
    public TheoryUnits Units => Value.Units.IsFit ? TheoryUnits.Fit : TheoryUnits.Paper;

    /// <summary>n, if it is known.</summary>
    public int? Rows => Value.Rows.ToNullable();

    /// <summary>p, if it is known.</summary>
    public int? Features => Value.Features.ToNullable();

    /// <summary>The user's own columns, if the setting is for them.</summary>
    public GivenColumns? Columns { get; }

    /// <summary>The signal behind a setting from <see cref="Learn"/>, and null for any other.</summary>
    public SignalResult? Learned { get; private init; }

    /// <summary>A sentence for each known cause of the theory's failing on <see cref="Columns"/>.</summary>
    public IReadOnlyList<string> Warnings => [.. Caveats.ofSetting(Value)];

    internal Setting Value { get; }

    /// <summary>Whether simulations use draws from a posterior. A setting from the core can, and yet have no <see cref="Learned"/>.</summary>
    internal bool IsLearned => Value.Dependence is Dependence.Given { planted.IsFromDraws: true };

    /// <summary>The same setting on as many independent columns.</summary>
    internal TheorySetting Independent => new(Epsilon, Value.Size, Sigma, Prior, Units);

    internal string Printed => ToString();

    /// <summary>A setting with n rows and p features, in which a penalty may have a whole top.</summary>
    public static TheorySetting OfSize(double epsilon, int rows, int features, double sigma, Prior prior, TheoryUnits units = TheoryUnits.Paper) =>
        new(epsilon, Size.NewRowsAndFeatures(rows, features), sigma, prior, units);

    /// <summary>A setting with δ and the number of rows, which is all that a fit's units need.</summary>
    public static TheorySetting OfRows(double epsilon, double delta, int rows, double sigma, Prior prior, TheoryUnits units = TheoryUnits.Paper) =>
        new(epsilon, Size.NewDeltaAndRows(delta, rows), sigma, prior, units);

    /// <summary>A setting on a user's own columns. The theory approximates it from their eigenvalues, and simulations plant signals in them.</summary>
    public static TheorySetting OfColumns(double epsilon, GivenColumns columns, double sigma, Prior prior, TheoryUnits units = TheoryUnits.Paper, EffectSigns signs = EffectSigns.Random)
    {
        ArgumentNullException.ThrowIfNull(columns);
        Signs planted = signs switch
        {
            EffectSigns.Random => Signs.Random,
            EffectSigns.Prior => Signs.OfPrior,
            _ => throw new ArgumentOutOfRangeException(nameof(signs)),
        };
        return new(SettingModule.ofColumns(ToCore(units), planted, epsilon, columns.Value, sigma, ValueOf(prior)).OrThrow(), prior, columns);
    }

    /// <summary>
    /// About so many of the columns, with effects of one size and random signs, explain this share of the variance.
    /// That is the variance of the data's own response, or 1 if it has no numeric one.
    /// </summary>
    public static TheorySetting OfSignals(GivenColumns columns, int signals, double explained, TheoryUnits units = TheoryUnits.Paper)
    {
        ArgumentNullException.ThrowIfNull(columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(signals, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(signals, columns.Features);
        return OfColumns((double)signals / columns.Features, columns, NoiseBeside(explained is > 0 and < 1 ? explained : 0, columns), Prior.Constant(1), units).Explaining(explained);
    }

    /// <summary>
    /// Learns the signal from the data's numeric response, as a setting on its columns. The theory sees the median ε and σ, and the pooled sizes
    /// of the effects. Simulations and designs use the draws from the posterior, so their rates carry the doubt about the signal.
    /// </summary>
    /// <exception cref="ArgumentException">The response shows no signal or is no number, or the data has weights.</exception>
    public static TheorySetting Learn(
        Dataset data, SignalOptions? options = null, TheoryUnits units = TheoryUnits.Paper, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        options ??= new SignalOptions();
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        var job = new FitJob(data, options.Form);
        if (!job.Settings.Family.IsGaussian)
        {
            throw new ArgumentException("The theory is for least squares, so it learns the signal only from a numeric response. For another, give the signal.", nameof(data));
        }

        const double ColumnsShare = 0.2;
        var columns = GivenColumns.Measure(data, job.Settings.Keep, Core.Workers.during(0, ColumnsShare, reporter.Control));
        SignalResult signal = SlopeSignal.TryLearn(job, options, Core.Workers.during(ColumnsShare, 1, reporter.Control)).OrThrow();
        Setting setting = LearnedSignalModule.settingOn(ToCore(units), columns.Value, signal.Value).OrThrow();
        return new(setting, new Prior(setting.Prior), columns) { Learned = signal };
    }

    /// <summary>The same setting, with its prior scaled so that the signal explains this share of the response's variance.</summary>
    public TheorySetting Explaining(double share)
    {
        Setting scaled = SettingModule.explaining(share, Value).OrThrow();
        return new(scaled, new Prior(scaled.Prior), Columns);
    }

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Continue(Value.ToString(), Printing.Warnings(Warnings));

    /// <summary>The σ that a signal leaves of the response's standard deviation.</summary>
    internal static double NoiseBeside(double explained, GivenColumns? columns) => (columns?.ResponseDeviation ?? 1) * Math.Sqrt(1 - explained);

    private static Core.Theory.Prior ValueOf(Prior prior) => (prior ?? throw new ArgumentNullException(nameof(prior))).Value;

    private static Units ToCore(TheoryUnits units) => units switch
    {
        TheoryUnits.Paper => Core.Theory.Units.Paper,
        TheoryUnits.Fit => Core.Theory.Units.Fit,
        _ => throw new ArgumentOutOfRangeException(nameof(units)),
    };
}
