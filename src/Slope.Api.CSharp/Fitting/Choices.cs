using System.Text.Json;

namespace Slope;

/// <summary>Converts between the façade's enums and the core's unions, and spells their values.</summary>
internal static class Choices
{
    public static Core.Method ToCore(this SolverMethod method) => method switch
    {
        SolverMethod.Automatic => Core.Method.Automatic,
        SolverMethod.Fista => Core.Method.Fista,
        SolverMethod.Ista => Core.Method.Ista,
        _ => throw Undefined(method),
    };

    public static Core.Rule ToCore(this SelectionRule rule) => rule switch
    {
        SelectionRule.Min => Core.Rule.Min,
        SelectionRule.OneSe => Core.Rule.OneStandardError,
        SelectionRule.Blend => Core.Rule.Blend,
        _ => throw Undefined(rule),
    };

    public static Core.TieMethod ToCore(this Ties ties) => ties switch
    {
        Ties.Efron => Core.TieMethod.Efron,
        Ties.Breslow => Core.TieMethod.Breslow,
        _ => throw Undefined(ties),
    };

    public static Core.Metric ToCore(this Metric metric) => metric switch
    {
        Metric.Mse => Core.Metric.Mse,
        Metric.Mae => Core.Metric.Mae,
        Metric.Deviance => Core.Metric.Deviance,
        Metric.Accuracy => Core.Metric.Accuracy,
        Metric.Auc => Core.Metric.Auc,
        Metric.Concordance => Core.Metric.Concordance,
        _ => throw Undefined(metric),
    };

    public static Ties ToChoice(this Core.TieMethod ties) => Enum.GetValues<Ties>().Single(choice => choice.ToCore().Equals(ties));

    public static Metric ToChoice(this Core.Metric metric) => Enum.GetValues<Metric>().Single(choice => choice.ToCore().Equals(metric));

    /// <summary>A value as the command line, JSON and the model file spell it: TwoLevel is two-level.</summary>
    public static string Spell<T>(T choice)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    /// <summary>The error for a number that was cast to an enum, and is none of its values.</summary>
    public static ArgumentException Undefined<T>(T choice)
        where T : struct, Enum => new($"{choice} is not a {typeof(T).Name}.");
}
