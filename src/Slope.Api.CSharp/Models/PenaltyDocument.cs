using Slope.Core;

namespace Slope;

/// <summary>A penalty as a model file holds it. Only the members of its own shape are present.</summary>
internal sealed record PenaltyDocument(string Name, double Lambda)
{
    public double? Ridge { get; init; }

    public double? Ratio { get; init; }

    public int? Top { get; init; }

    public double? Split { get; init; }

    public double? Q { get; init; }

    public int? Rows { get; init; }

    public double[]? Theta { get; init; }

    public LevelDocument[]? Levels { get; init; }

    public double? Rest { get; init; }

    public double[]? Weights { get; init; }

    public static PenaltyDocument Of(Penalty penalty)
    {
        var named = new PenaltyDocument(Choices.Spell(penalty.Kind), penalty.Lambda) { Q = penalty.Q, Ridge = penalty.Ridge > 0 ? penalty.Ridge : null };
        return penalty.Value.Shape switch
        {
            Shape.TwoLevel => named with { Ratio = penalty.Ratio, Top = penalty.Split!.Count, Split = penalty.Split.Share },
            Shape.Gaussian shape => named with { Rows = shape.rows.ToNullable() },
            Shape.Oscar shape => named with { Theta = [shape.theta1, shape.theta2] },
            Shape.Levels shape => named with { Levels = [.. shape.levels.Select(level => LevelDocument.Of(level.Item1, new Split(level.Item2)))], Rest = shape.rest },
            Shape.Custom shape => named with { Weights = [.. shape.weights] },
            _ => named,
        };
    }

    public Penalty ToPenalty() => WithoutRidge().WithRidge(Ridge ?? 0);

    private Penalty WithoutRidge() => this switch
    {
        { Name: "lasso" } => Penalty.Lasso(Lambda),
        { Name: "uniform" } => Penalty.Uniform(Lambda),
        { Name: "two-level", Ratio: { } ratio } => Penalty.Of(Lambda, Shape.NewTwoLevel(ratio, new LevelDocument(1, Top, Split).ToSplit().Value)),
        { Name: "bh", Q: { } q } => Penalty.Bh(Lambda, q),
        { Name: "gaussian", Q: { } q } => Penalty.Gaussian(Lambda, q, Rows),
        { Name: "oscar", Theta: [var first, var second] } => Penalty.Oscar(Lambda, first, second),
        { Name: "levels", Levels: { } levels, Rest: { } rest } when !levels.Contains(null) => Penalty.Levels(Lambda, levels.Select(level => (level.Weight, level.ToSplit())), rest),
        { Name: "custom", Weights: { } weights } => Penalty.Custom(Lambda, weights),
        _ => throw new ArgumentException($"The penalty '{Name}' is unknown, or lacks its settings."),
    };
}

/// <summary>A weight, and the count or the fraction of the coefficients that it covers.</summary>
internal sealed record LevelDocument(double Weight, int? Top = null, double? Split = null)
{
    public static LevelDocument Of(double weight, Split size) => new(weight, size.Count, size.Share);

    public Split ToSplit() => (Top, Split) switch
    {
        ({ } count, null) => Slope.Split.Top(count),
        (null, { } share) => Slope.Split.Fraction(share),
        _ => throw new ArgumentException("A level needs either a top or a split."),
    };
}
