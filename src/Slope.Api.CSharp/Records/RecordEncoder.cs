using System.Globalization;

namespace Slope;

/// <summary>Turns a record's fields into a model's features, with the levels and the marks of missing values that its own rows had.</summary>
internal sealed class RecordEncoder
{
    private readonly SlopeModel model;
    private readonly Input[] inputs;
    private readonly int[] placeOfTerm;
    private readonly string[] columnOfPlace;
    private readonly LevelFinder strata;
    private readonly HashSet<string> markers;

    /// <summary>A marker such as -999 is matched by value, so that -999.0 is missing too.</summary>
    private readonly HashSet<double> numericMarkers;

    public RecordEncoder(SlopeModel model)
    {
        this.model = model;
        List<ModelInput> all = ModelInput.Of(model);
        Dictionary<int, int> placeOf = model.Support.Index().ToDictionary(feature => feature.Item, feature => feature.Index);
        inputs =
        [
            .. from input in all
               where input.Used.Count > 0
               select new Input(input.Name, input.Category is { } category ? new LevelFinder(category.Levels) : null, [.. input.Used.Select(used => (placeOf[model.Schema.Names.Find(used.Feature)!.Value], used.Level))]),
        ];
        placeOfTerm = Array.ConvertAll(model.Fit.Terms, term => placeOf[term.Feature]);
        columnOfPlace = [.. inputs.SelectMany(input => input.Features.Select(feature => (feature.Place, input.Name))).OrderBy(feature => feature.Place).Select(feature => feature.Name)];
        strata = new LevelFinder(model.Schema.Strata);
        markers = [.. MissingTexts.Of(model, MissingTexts.Usual)];
        numericMarkers = [.. markers.Select(marker => double.TryParse(marker, CultureInfo.InvariantCulture, out double number) ? number : double.NaN).Where(double.IsFinite)];
        Required = [.. inputs.Select(input => input.Name), .. model.HasOffset ? [model.OffsetName ?? "offset"] : Array.Empty<string>()];
        Columns = model.Strata.Count > 0 ? [.. Required, model.Schema.StrataName ?? "stratum"] : Required;
        Matcher = new FieldMatcher(Columns, all.Select(input => input.Name).Concat(model.ResponseNames.DefaultIfEmpty(model.TargetName ?? "")));
    }

    /// <summary>The columns that have a coefficient, and then that of any offset.</summary>
    public string[] Required { get; }

    /// <summary>Those, and then the column of any strata, which only survival curves need. A record's fields come in this order.</summary>
    public string[] Columns { get; }

    public FieldMatcher Matcher { get; }

    public string ColumnOfTerm(int term) => columnOfPlace[placeOfTerm[term]];

    /// <summary>Refuses an enum for a category if none of its members is a level, because every record would then get the average level.</summary>
    public void CheckType(int column, Type type)
    {
        if (type.IsEnum && inputs.ElementAtOrDefault(column) is { Levels: { } levels } input && EnumNames.All(type).All(name => levels.Find(name) < 0))
        {
            throw new ArgumentException($"No member of {type.Name} is named like a level of '{input.Name}', which are {levels}. Rename the members, or make the property a string or a number.");
        }
    }

    /// <summary>The values of the features in the model's support. It adds a warning for each level that the model has not seen.</summary>
    public EncodedRow Encode(Field[] fields, List<string>? warnings = null)
    {
        double[] values = new double[columnOfPlace.Length];
        foreach ((int index, Input input) in inputs.Index())
        {
            double value = !IsMissing(fields[index]) ? Read(input, fields[index], warnings) : model.FillsMissingWithMeans ? double.NaN : throw model.RefuseMissing(input.Name);
            foreach ((int place, int level) in input.Features)
            {
                values[place] = input.Levels is null || double.IsNaN(value) ? value : value == level ? 1 : 0;
            }
        }

        double offset = model.HasOffset ? Number(Required[^1], IsMissing(fields[inputs.Length]) ? Field.Missing : fields[inputs.Length]) : 0;
        return new EncodedRow(values, placeOfTerm, offset);
    }

    /// <summary>The record's stratum, in the model's spelling if it has one, or null if the record names none.</summary>
    public string? Stratum(Field[] fields) =>
        model.Schema.Strata.Count == 0 || fields[^1].Kind == FieldKind.Absent ? null
        : IsMissing(fields[^1]) ? ""
        : strata.Find(fields[^1].Level) is >= 0 and var known ? model.Schema.Strata[known] : fields[^1].Level;

    /// <summary>A number, or the index of a level, which is NaN if the model has not seen it.</summary>
    private static double Read(Input input, Field field, List<string>? warnings)
    {
        if (input.Levels is null)
        {
            return Number(input.Name, field);
        }

        // Text or a number can be a new level. A bool that is no level is a mistake, as for the levels yes and no.
        int level = field.Kind == FieldKind.Unusable ? -1 : input.Levels.Find(field.Level);
        if (level < 0 && field.Kind is FieldKind.Unusable or FieldKind.Boolean)
        {
            throw new ArgumentException($"'{input.Name}' must be the name of a level, but it is {field}. The levels are {input.Levels}.");
        }

        if (level < 0)
        {
            warnings?.Add(MatchedColumns.Unseen(input.Name, [field.Level]));
        }

        return level < 0 ? double.NaN : level;
    }

    private static double Number(string column, Field field) => field.ToNumber() ?? throw new ArgumentException($"'{column}' must be a finite number, but it is {field}.");

    private bool IsMissing(Field field) =>
        field.Kind == FieldKind.Missing || (field.Kind == FieldKind.Text && markers.Contains(field.Text!)) || (numericMarkers.Count > 0 && field.Kind != FieldKind.Boolean && field.ToNumber() is { } number && numericMarkers.Contains(number));

    /// <summary>A column that the model uses, with the place of each of its features in the support, and for an indicator its level.</summary>
    private sealed record Input(string Name, LevelFinder? Levels, (int Place, int Level)[] Features);
}
