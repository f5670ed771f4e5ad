using Slope.Core;
using Slope.Core.Theory;

namespace Slope;

/// <summary>The JSON of each value that options can hold: its public properties, and whatever else it takes to build it again.</summary>
internal static class JsonForms
{
    public static void Write(JsonFieldWriter json, Penalty penalty)
    {
        json.Choice(nameof(penalty.Kind), penalty.Kind);
        json.Number(nameof(penalty.Lambda), penalty.Lambda);
        json.Number(nameof(penalty.Ratio), penalty.Ratio);
        json.Object(nameof(penalty.Split), penalty.Split, Write);
        json.Number(nameof(penalty.Q), penalty.Q);
        json.Number(nameof(penalty.Ridge), penalty.Ridge);
        switch (penalty.Value.Shape)
        {
            case Shape.Gaussian shape:
                json.Number("Rows", shape.rows.ToNullable());
                break;
            case Shape.Oscar shape:
                json.Number("Theta1", shape.theta1);
                json.Number("Theta2", shape.theta2);
                break;
            case Shape.Levels shape:
                json.Objects("Levels", shape.levels, WriteLevel);
                json.Number("Rest", shape.rest);
                break;
            case Shape.Custom shape:
                json.Numbers("Weights", shape.weights);
                break;
        }
    }

    public static Penalty ReadPenalty(JsonFields json)
    {
        double lambda = json.Number(nameof(Penalty.Lambda));
        Penalty penalty = json.Choice<PenaltyKind>(nameof(Penalty.Kind)) switch
        {
            PenaltyKind.Lasso => json.OptionalNumber(nameof(Penalty.Ratio)) is null or 1 ? Penalty.Lasso(lambda) : throw new ArgumentException("The lasso's ratio is 1."),
            PenaltyKind.TwoLevel => Penalty.Of(lambda, Shape.NewTwoLevel(json.Number(nameof(Penalty.Ratio)), json.Object(nameof(Penalty.Split), ReadSplit).Value)),
            PenaltyKind.Bh => Penalty.Bh(lambda, json.Number(nameof(Penalty.Q))),
            PenaltyKind.Gaussian => Penalty.Gaussian(lambda, json.Number(nameof(Penalty.Q)), json.OptionalWhole("Rows")),
            PenaltyKind.Uniform => Penalty.Uniform(lambda),
            PenaltyKind.Oscar => Penalty.Oscar(lambda, json.Number("Theta1"), json.Number("Theta2")),
            PenaltyKind.Levels => Penalty.Levels(lambda, json.Objects("Levels", level => (level.Number("Weight"), ReadSplit(level))), json.Number("Rest")),
            PenaltyKind.Custom => Penalty.Custom(lambda, json.Numbers("Weights")),
            var other => throw Choices.Undefined(other),
        };
        return penalty.WithRidge(json.OptionalNumber(nameof(Penalty.Ridge)) ?? 0);
    }

    public static void Write(JsonFieldWriter json, Split split)
    {
        json.Number(nameof(split.Count), split.Count);
        json.Number(nameof(split.Share), split.Share);
    }

    public static Split ReadSplit(JsonFields json) => json.OptionalWhole(nameof(Split.Count)) is { } count ? Split.Top(count) : Split.Fraction(json.Number(nameof(Split.Share)));

    public static void Write(JsonFieldWriter json, Prior prior)
    {
        json.Number(nameof(prior.MeanSquare), prior.MeanSquare);
        switch (prior.Value.Form)
        {
            case PriorForm.Uniform form:
                json.Number("Low", form.low);
                json.Number("High", form.high);
                break;
            case PriorForm.Normal form:
                json.Number("Mean", form.mean);
                json.Number("Deviation", form.deviation);
                break;
            case PriorForm.Atoms form:
                json.Objects("Atoms", form.table.Atoms, WriteAtom);
                break;
        }
    }

    public static Prior ReadPrior(JsonFields json)
    {
        // It follows from the rest.
        _ = json.OptionalNumber(nameof(Prior.MeanSquare));
        return json.Has("Low") ? Prior.Uniform(json.Number("Low"), json.Number("High"))
            : json.Has("Mean") ? Prior.Normal(json.Number("Mean"), json.Number("Deviation"))
            : Prior.Atoms(json.Objects("Atoms", atom => (atom.Number("Value"), atom.Number("Probability"))));
    }

    public static void Write(JsonFieldWriter json, DesignGoal goal)
    {
        json.Number(nameof(goal.TargetTpp), goal.TargetTpp);
        json.Number(nameof(goal.FdpBudget), goal.FdpBudget);
    }

    public static DesignGoal ReadDesignGoal(JsonFields json) =>
        json.OptionalNumber(nameof(DesignGoal.TargetTpp)) is { } tpp ? DesignGoal.Tpp(tpp)
        : json.OptionalNumber(nameof(DesignGoal.FdpBudget)) is { } budget ? DesignGoal.Fdp(budget) : DesignGoal.LeastMse;

    public static void Write(JsonFieldWriter json, PlanGoal goal) => json.Number(goal.Terms.Measure, goal.Terms.Target);

    public static PlanGoal ReadPlanGoal(JsonFields json) =>
        json.OptionalWhole(nameof(PlanGoal.Discoveries)) is { } count ? PlanGoal.Discoveries(count)
        : json.OptionalNumber(nameof(PlanGoal.Power)) is { } share ? PlanGoal.Power(share) : PlanGoal.Explained(json.Number(nameof(PlanGoal.Explained)));

    private static void WriteLevel(JsonFieldWriter json, Tuple<double, Core.Split> level)
    {
        json.Number("Weight", level.Item1);
        Write(json, new Split(level.Item2));
    }

    private static void WriteAtom(JsonFieldWriter json, Tuple<double, double> atom)
    {
        json.Number("Value", atom.Item1);
        json.Number("Probability", atom.Item2);
    }
}
