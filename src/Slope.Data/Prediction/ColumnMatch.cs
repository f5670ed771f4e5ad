using System.Globalization;

namespace Slope.Data;

/// <summary>Finds the column of a table for each input that a model uses: by name, or by position where there are no names to go by.</summary>
internal sealed class ColumnMatch(Reading reading, SlopeModel model, List<ModelInput> inputs, InputTables columns)
{
    private readonly HashSet<string> modelNames = [model.TargetName ?? "", .. inputs.Select(input => input.Name)];

    public (ModelInput Input, Column Column)[] Match(Table table)
    {
        ModelInput[] used = [.. inputs.Where(input => input.Used.Count > 0)];
        bool hasLabels = reading.Options.RowLabels ?? (table.HasHeader && columns.All[0].IsUnnamed);
        Column[] ordered = [.. columns.All.Skip(hasLabels ? 1 : 0).Where(column => column.Type.Aside is null)];
        bool lacksNames = !table.HasHeader || (!model.Schema.Names.AreGiven && used.Any(input => columns.Find(input.Name) is null));
        if (lacksNames && ordered.Length == inputs.Count)
        {
            reading.Note($"Took the columns, in order, for the model's {Words.List(inputs.Select(input => input.Name))} (a header with these names overrides).");
            return [.. inputs.Zip(ordered).Where(pair => pair.First.Used.Count > 0)];
        }

        if (!table.HasHeader && used.Length > 0)
        {
            RequireTrainingLayout(ordered.Length);
        }

        string[] absent = [.. used.Select(input => input.Name).Where(name => Find(name) is null)];
        return absent.Length == 0
            ? [.. used.Select(input => (input, Find(input.Name)!))]
            : throw reading.Error($"The model uses {Words.List(absent)}, which the file lacks. {columns.Suggest(absent[0])}");
    }

    private static int? Position(string name) =>
        name is ['V', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int position) ? position : null;

    /// <summary>A model fitted to a file without a header knows its columns by their positions in that file.</summary>
    private void RequireTrainingLayout(int width)
    {
        if (!modelNames.All(name => Position(name) <= columns.All.Length))
        {
            throw reading.Error($"The file has no header, and {Words.Count(width, "column")} for the model's {Words.Number(inputs.Count)}. Give it a header, or only the model's columns in order: {Words.List(inputs.Select(input => input.Name))}.");
        }

        reading.Note($"Took the columns to stand as they did for fitting, with the target at {model.TargetName} (a header overrides).");
    }

    private Column? Find(string name)
    {
        Column? column = columns.Find(name);
        if (column is not null && columns.IsRepeated(column) && !modelNames.Contains($"{column.Name}_2"))
        {
            throw reading.Error($"The header has {Words.Quote(column.Name)} more than once, and the model uses it. Rename or remove the others.");
        }

        // A near match must not be another of the model's own columns.
        return column is not null && (column.Name == name || !modelNames.Contains(column.Name)) ? column : null;
    }
}
