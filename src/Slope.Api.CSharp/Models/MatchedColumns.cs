using Slope.Core;
using Slope.Core.Inputs;

namespace Slope;

/// <summary>
/// Finds a model's features in a data set: by name, as <see cref="FieldMatcher"/> does, or by position if there are no names to go by. Where the data set has other levels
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
        foreach ((Category known, Category own) in OtherLevels(model, data))
        {
            Recode(model, known, data, own, added);
        }

        Matrix = added.Count == 0 ? data.Matrix : new Matrix(DatasetBuilder.SideBySide(data.Matrix.Store, new DenseColumns(data.Rows, [.. added], new int[added.Count])));
        ownColumnOf = Match(model, data);
    }

    public Matrix Matrix { get; }

    /// <summary>One for each category that has levels which the model has not seen.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public static string Unseen(string column, IEnumerable<string> levels) =>
        $"The model has not seen {Printing.Quoted(levels)} in '{column}', so it uses the average level.";

    /// <summary>The column of <see cref="Matrix"/> that holds a feature of the model's support.</summary>
    public int ColumnOf(int feature) => recoded.TryGetValue(feature, out int column) ? column : ownColumnOf(feature);

    /// <summary>Each category of the model for which the data set has other indicators, with the data set's own.</summary>
    private static IEnumerable<(Category Known, Category Own)> OtherLevels(SlopeModel model, Dataset data)
    {
        if (model.Categories.Count == 0 || (data.Categories.Count == 0 && model.Support.All(feature => data.Names.Find(model.FeatureNames[feature]) is not null)))
        {
            return [];
        }

        string[] columns = [.. data.Categories.Select(category => category.Name).Union(data.Names)];
        int[] found = new FieldMatcher([.. model.Categories.Select(category => category.Name)], model.FeatureNames).Match(columns);
        return from known in model.Categories.Index()
               let own = found[known.Index] < 0 ? null : OwnLevels(data, columns[found[known.Index]])
               where own is not null && (own.Name != known.Item.Name || !own.Levels.SequenceEqual(known.Item.Levels))
               select (known.Item, own);
    }

    /// <summary>Null unless each of the column's levels has its indicator. A column in which every value is missing has no levels.</summary>
    private static Category? OwnLevels(Dataset data, string column) =>
        data.Categories.FirstOrDefault(category => category.Name == column) is { } own ? (data.IndicatorsOf(own).Length == own.Levels.Count ? own : null)
        : Array.TrueForAll(data.Column(data.Names.Find(column)!.Value), double.IsNaN) ? new Category(column, []) : null;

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
        string[] unmatched = data.Names.AreGiven ? [.. model.Support.Except(recoded.Keys).Select(feature => names[feature]).Where(name => data.Names.Find(name) is null)] : [];
        Dictionary<string, int> close = unmatched.Length == 0 ? [] : unmatched.Zip(new FieldMatcher(unmatched, names).Match(data.Names)).ToDictionary();
        string? absent = Array.Find(unmatched, name => close[name] < 0);
        if (data.Names.AreGiven && absent is null)
        {
            return feature => data.Names.Find(names[feature]) ?? close[names[feature]];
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
