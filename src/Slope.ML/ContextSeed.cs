namespace Slope.ML;

/// <summary>The seed of the <see cref="MLContext"/> that a catalog belongs to. ML.NET shows it only through two internal interfaces.</summary>
internal static class ContextSeed
{
    /// <summary>Null if the context has no seed.</summary>
    public static int? Of(TrainCatalogBase.CatalogInstantiatorBase catalog) => MLNetVersion.UsingInternals(
        "read the MLContext's seed",
        () => (int?)Read(Read(catalog, "IInternalCatalog", "Environment")!, "IHostEnvironmentInternal", "Seed"));

    private static object? Read(object owner, string contract, string property) =>
        (owner.GetType().GetInterface(contract)?.GetProperty(property) ?? throw new MissingMemberException(contract, property)).GetValue(owner);
}
