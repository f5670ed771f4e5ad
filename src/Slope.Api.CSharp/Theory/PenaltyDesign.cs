using System.Text.Json.Serialization;
using Slope.Core.Theory;

namespace Slope;

/// <summary>What a penalty is designed for.</summary>
[StructuredFormatDisplay(Printing.Property)]
[JsonConverter(typeof(SlopeJsonConverter))]
public sealed record DesignGoal
{
    internal DesignGoal(Goal value) => Value = value;

    /// <summary>The least MSE.</summary>
    public static DesignGoal LeastMse { get; } = new(Goal.LeastMse);

    /// <summary>The TPP to reach, or null for another kind of goal.</summary>
    public double? TargetTpp => (Value as Goal.Tpp)?.tpp;

    /// <summary>The FDP to stay within, or null for another kind of goal.</summary>
    public double? FdpBudget => (Value as Goal.Fdp)?.budget;

    internal Goal Value { get; }

    internal string Printed => ToString();

    /// <summary>The least FDP at this TPP.</summary>
    public static DesignGoal Tpp(double tpp) => new(Goal.NewTpp(tpp));

    /// <summary>The highest TPP with at most this FDP.</summary>
    public static DesignGoal Fdp(double budget) => new(Goal.NewFdp(budget));

    /// <inheritdoc/>
    public override string ToString() => (TargetTpp, FdpBudget) switch
    {
        ({ } tpp, _) => FormattableString.Invariant($"the least FDP at a TPP of {tpp}"),
        (_, { } budget) => FormattableString.Invariant($"the highest TPP within an FDP of {budget}"),
        _ => "the least MSE",
    };
}

/// <summary>The best penalties for a goal. Each prediction holds its penalty, and is what the theory predicts for it.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class PenaltyDesign
{
    private readonly object source;

    internal PenaltyDesign(Design value)
    {
        source = value;
        TwoLevel = new(value.TwoLevel);
        Lasso = value.Lasso is { } lasso ? new(lasso.Value) : null;
        FitPenalty = value.FitPenalty is { } penalty ? new(penalty.Value) : null;
    }

    internal PenaltyDesign(Core.Simulation.CorrectedDesign value)
        : this(value.Design)
    {
        source = value;
        Observed = new(value.Observed, reusedRuns: 0);
        LassoObserved = value.LassoObserved is { } lasso ? new(lasso.Value, reusedRuns: 0) : null;
    }

    /// <summary>
    /// On given columns, what the design did in runs that had no part in choosing it. Trust this over the prediction. For a learned signal, each
    /// run scores the fit to the data's own response against one draw from the posterior, so the runs' spread is the doubt about that fit.
    /// </summary>
    public SimulationResult? Observed { get; }

    /// <summary>What the best lasso did in the first of the same runs, if one meets the goal.</summary>
    public SimulationResult? LassoObserved { get; }

    /// <summary>The best two levels. They have a whole top if the setting has a number of features.</summary>
    public TheoryPrediction TwoLevel { get; }

    /// <summary>The best lasso, or null if none meets the goal.</summary>
    public TheoryPrediction? Lasso { get; }

    /// <summary>The 2-level penalty to fit standardized columns with, or null if the setting has no number of rows.</summary>
    public Penalty? FitPenalty { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => source.ToString()!;
}
