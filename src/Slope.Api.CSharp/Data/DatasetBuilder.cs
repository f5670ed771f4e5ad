using Slope.Core;
using Slope.Core.Inputs;

namespace Slope;

/// <summary>Gathers the features of a file, so that those of a large one never exist as a double for every cell.</summary>
/// <param name="rows">The number of rows.</param>
/// <param name="width">The number of features that will be added.</param>
internal sealed class DatasetBuilder(int rows, long width)
{
    private readonly List<double[]> columns = [];
    private readonly List<FSharpOption<Storage.Nonzeros>?> entries = [];

    /// <summary>Variants that come before all other features.</summary>
    public MappedGenotypes? Genotypes { get; init; }

    /// <summary>The columns of one store and then those of another, without a copy.</summary>
    public static IColumns SideBySide(IColumns first, IColumns second) => JoinedColumns.Create([
        Tuple.Create(first, Enumerable.Range(0, first.Count).ToArray()),
        Tuple.Create(second, Enumerable.Range(first.Count, second.Count).ToArray())]);

    public void Add(double[] values)
    {
        columns.Add(values);
        entries.Add(null);
    }

    /// <summary>For each chosen level: 1 in the rows that have it, 0 in the others, and NaN where the level is not known.</summary>
    public void AddIndicators(double[] levelOfRow, IEnumerable<int> chosen)
    {
        ILookup<double, int> rowsOf = Enumerable.Range(0, rows).ToLookup(row => levelOfRow[row]);
        foreach (int level in chosen)
        {
            int[] marked = [.. rowsOf[level].Concat(rowsOf[double.NaN]).Order()];
            double[] values = Array.ConvertAll(marked, row => double.IsNaN(levelOfRow[row]) ? double.NaN : 1);
            bool isSparse = Storage.isSparse(rows, width, marked.Length);
            columns.Add(isSparse ? [] : Spread(marked, values));
            entries.Add(isSparse ? FSharpOption<Storage.Nonzeros>.Some(new(marked, values)) : null);
        }
    }

    public Dataset Build(double[]? response, DatasetOptions options)
    {
        IColumns store = Storage.assemble(new DenseColumns(rows, [.. columns], new int[columns.Count]), [.. entries!]);
        if (Genotypes is { Variants: var variants } calls)
        {
            store = SideBySide(GenotypeColumns.Create(rows, variants, calls), store);
        }

        return new Dataset(new Matrix(store), response, options);
    }

    private double[] Spread(int[] marked, double[] values)
    {
        double[] column = new double[rows];
        for (int entry = 0; entry < marked.Length; entry++)
        {
            column[marked[entry]] = values[entry];
        }

        return column;
    }
}
