namespace Slope;

/// <summary>Pairs each of the façade's enums with the core's cases, which are listed in the enum's order.</summary>
internal static class Choices
{
    private static readonly Core.Method[] Methods = [Core.Method.Automatic, Core.Method.Fista, Core.Method.Ista];
    private static readonly Core.Metric[] Metrics = [Core.Metric.Mse, Core.Metric.Mae, Core.Metric.Deviance, Core.Metric.Accuracy, Core.Metric.Auc, Core.Metric.Concordance];
    private static readonly Core.Rule[] Rules = [Core.Rule.Min, Core.Rule.OneStandardError, Core.Rule.Blend];

    public static Core.Method ToCore(this SolverMethod method) => Methods[(int)Defined(method)];

    public static Core.Metric ToCore(this Metric metric) => Metrics[(int)Defined(metric)];

    public static Core.Rule ToCore(this SelectionRule rule) => Rules[(int)Defined(rule)];

    public static Metric ToChoice(this Core.Metric metric) => (Metric)Array.IndexOf(Metrics, metric);

    public static T Defined<T>(T choice)
        where T : struct, Enum => Enum.IsDefined(choice) ? choice : throw new ArgumentException($"{choice} is not a {typeof(T).Name}.");
}
