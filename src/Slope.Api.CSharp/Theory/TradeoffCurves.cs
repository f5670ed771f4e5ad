namespace Slope;

/// <summary>The least FDP at each of some TPPs, for the lasso, two levels and the general SLOPE.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TradeoffCurves
{
    private readonly Core.Theory.TradeoffCurves value;

    internal TradeoffCurves(Core.Theory.TradeoffCurves value)
    {
        this.value = value;
        Points = [.. value.Points.Select(point => new TradeoffPoint(point))];
    }

    /// <summary>ε, the share of the coefficients that are not zero.</summary>
    public double Epsilon => value.Epsilon;

    /// <summary>δ = n/p.</summary>
    public double Delta => value.Delta;

    /// <summary>The highest TPP of the lasso on these curves, or null if it reaches 1.</summary>
    public double? LassoLimit => value.LassoLimit.ToNullable();

    /// <summary>The highest TPP of the lasso over all priors. There is none for δ ≥ 1 or ε ≤ ε*.</summary>
    public double? DonohoTannerLimit => value.DonohoTannerLimit.ToNullable();

    /// <summary>ε*(δ), the share of nonzero coefficients above which the lasso cannot find them all. It is 1 for δ ≥ 1.</summary>
    public double CriticalSparsity => value.CriticalSparsity;

    /// <summary>One point for each TPP asked for, in that order.</summary>
    public IReadOnlyList<TradeoffPoint> Points { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}

/// <summary>The least FDPs at one TPP.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TradeoffPoint
{
    private readonly Core.Theory.TradeoffPoint value;

    internal TradeoffPoint(Core.Theory.TradeoffPoint value) => this.value = value;

    /// <summary>The TPP.</summary>
    public double Tpp => value.Tpp;

    /// <summary>The lasso, or null if it does not reach this TPP.</summary>
    public Frontier? Lasso => value.Lasso is { } lasso ? new(lasso.Value) : null;

    /// <summary>The highest FDP of the lasso at this TPP: that of chance, or of selecting n features. Null for a fixed prior.</summary>
    public double? LassoCeiling => value.LassoCeiling.ToNullable();

    /// <summary>Two levels.</summary>
    public Frontier TwoLevel => new(value.TwoLevel);

    /// <summary>A lower bound for every SLOPE shape.</summary>
    public Frontier General => new(value.General);

    /// <summary>The upper bound for the general SLOPE of Bu, Klusowski, Rush and Su. Null for a fixed prior.</summary>
    public double? GeneralUpper => value.GeneralUpper.ToNullable();

    /// <summary>What attains the 2-level FDP. Null for a fixed prior, where <see cref="SlopeTheory.Design(TheorySetting, DesignGoal, int, CancellationToken)"/> gives the penalty.</summary>
    public TradeoffWitness? Witness => value.Witness is { } witness ? new(witness.Value) : null;

    internal string Printed => ToString();

    /// <summary>Which penalties reach this TPP together with an FDP, for some prior. The curves must be those over all priors.</summary>
    public TradeoffRegion RegionAt(double fdp) => Core.Theory.Tradeoff.region(value, fdp).OrThrow() switch
    {
        { IsLasso: true } => TradeoffRegion.Lasso,
        { IsTwoLevelOnly: true } => TradeoffRegion.TwoLevelOnly,
        _ => TradeoffRegion.Neither,
    };

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}

/// <summary>The least FDP that one family of penalties has at a TPP.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class Frontier
{
    private readonly Core.Theory.Frontier value;

    internal Frontier(Core.Theory.Frontier value) => this.value = value;

    /// <summary>The least FDP.</summary>
    public double Fdp => value.Fdp;

    /// <summary>The largest feasible zero-threshold, which gives that FDP.</summary>
    public double ZeroThreshold => value.ZeroThreshold;

    /// <summary>The MSE there, in the setting's units. Null over all priors.</summary>
    public double? Mse => value.Mse.ToNullable();

    /// <summary>The η that attains it. For the general SLOPE, its effective penalty is −H′/H made monotone.</summary>
    public LimitingFunction Function => new(value.Effective);

    /// <summary>The distribution of |π + Z| there. The effective penalty at its quantiles is the normalized penalty.</summary>
    public Observation Observation => new(value.Observation);

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}

/// <summary>
/// A prior and a 2-level penalty that attain, or approach, a point of the curve over all priors.
/// With σ = 0 they have τ = 1, so the prior is normalized as well.
/// </summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TradeoffWitness
{
    private readonly Core.Theory.Witness value;

    internal TradeoffWitness(Core.Theory.Witness value) => this.value = value;

    /// <summary>The nonzero atoms of the prior. An atom of 1e-6 stands for a vanishing signal.</summary>
    public IReadOnlyList<(double Value, double Probability)> Atoms => [.. value.Atoms.Select(atom => atom.ToValueTuple())];

    /// <summary>The penalty ⟨λ₁, λ₂; s⟩ on the paper's scale.</summary>
    public Penalty Penalty => new(value.Penalty);

    /// <summary>α₁. α₂ is the point's zero-threshold.</summary>
    public double Alpha1 => value.Eta.High;

    /// <summary>h, on the normalized scale.</summary>
    public double SharedMagnitude => value.Eta.SharedMagnitude;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}

/// <summary>Which penalties reach a pair of TPP and FDP, for some prior.</summary>
public enum TradeoffRegion
{
    /// <summary>The lasso does, and so two levels do.</summary>
    Lasso,

    /// <summary>Two levels do, and the lasso does not.</summary>
    TwoLevelOnly,

    /// <summary>Neither does.</summary>
    Neither,
}
