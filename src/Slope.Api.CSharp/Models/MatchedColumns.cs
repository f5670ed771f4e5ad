using Slope.Core;
using Slope.Core.Inputs;

namespace Slope;

/// <summary>
/// Finds a model's features in a data set: by name, or by position if there are no names to go by. Where the data set has other levels
/// of a category than the model, the indicators are made anew, and a level that the model has not seen counts as missing.
/// </summary>
internal sealed class MatchedColumns
{
    private readonly Dictionary<int, int> recoded = [];
    private readonly List<string> warnings = [];
    private readonly Func<int, int> ownColumnOf;

    public MatchedColumns(SlopeModel model, Dataset data)
    {
        List<double[]> added = [];
        foreach (Category known in model.Categories)
        {
            if (data.Categories.FirstOrDefault(own => own.Name == known.Name) is { } own && !own.Levels.SequenceEqual(known.Levels) && data.IndicatorsOf(own).Length == own.Levels.Count)
            {
                Recode(model, known, data, own, added);
            }
        }

        Matrix = added.Count == 0 ? data.Matrix : new Matrix(JoinedColumns.Create([
            Tuple.Create(data.Matrix.Store, Enumerable.Range(0, data.Features).ToArray()),
            Tuple.Create((IColumns)new DenseColumns(data.Rows, [.. added], new int[added.Count]), Enumerable.Range(data.Features, added.Count).ToArray())]));
        ownColumnOf = Match(model, data);
    }

    public Matrix Matrix { get; }

    /// <summary>One for each category that has levels which the model has not seen.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public static string Unseen(string column, IEnumerable<string> levels) =>
        $"The model has not seen {Printing.List(levels.Select(level => $"'{Printing.Plain(level)}'"), 5)} in '{column}', so it uses the average level.";

    /// <summary>The column of <see cref="Matrix"/> that holds a feature of the model's support.</summary>
    public int ColumnOf(int feature) => recoded.TryGetValue(feature, out int column) ? column : ownColumnOf(feature);

    private void Recode(SlopeModel model, Category known, Dataset data, Category own, List<double[]> added)
    {
        HashSet<int> support = [.. model.Support];
        (int Level, int Feature)[] used = [.. known.Levels.Select((text, level) => (level, Feature: model.Schema.Names.Find(known.Indicator(text)) ?? -1)).Where(pair => support.Contains(pair.Feature))];
        if (used.Length == 0)
        {
            return;
        }

        int[] knownOf = [.. own.Levels.Select(new LevelFinder(known.Levels).Find)];
        int[] levelOfRow = [.. Enumerable.Repeat(-1, data.Rows)];
        foreach ((int level, int feature) in data.IndicatorsOf(own).Index())
        {
            foreach ((int row, _) in data.Column(feature).Index().Where(cell => cell.Item == 1))
            {
                levelOfRow[row] = knownOf[level];
            }
        }

        foreach ((int level, int feature) in used)
        {
            recoded[feature] = data.Features + added.Count;
            added.Add(Array.ConvertAll(levelOfRow, found => found < 0 ? double.NaN : found == level ? 1 : 0));
        }

        if (knownOf.Contains(-1))
        {
            warnings.Add(Unseen(known.Name, own.Levels.Where((_, level) => knownOf[level] < 0)));
        }
    }

    private Func<int, int> Match(SlopeModel model, Dataset data)
    {
        FeatureNames names = model.Schema.Names;
        string? absent = data.Names.AreGiven ? model.Support.Except(recoded.Keys).Select(feature => names[feature]).FirstOrDefault(name => data.Names.Find(name) is null) : null;
        if (data.Names.AreGiven && absent is null)
        {
            return feature => data.Names.Find(names[feature])!.Value;
        }

        if (absent is not null && names.AreGiven)
        {
            throw new ArgumentException($"The model uses the feature '{absent}', which the data lacks.", nameof(data));
        }

        return data.Features == names.Count
            ? feature => feature
            : throw new ArgumentException($"The model has {names.Count} features, but the rows have {data.Features}.", nameof(data));
    }
}
