namespace Slope.Data;

/// <summary>Finds the column of a table for each input that a model uses: by name, or by position where there are no names to go by.</summary>
internal sealed class ColumnMatch(Reading reading, SlopeModel model, List<ModelInput> inputs, InputTables columns)
{
    private readonly HashSet<string> modelNames = [.. model.ResponseNames.DefaultIfEmpty(model.TargetName ?? ""), .. inputs.Select(input => input.Name)];

    public (ModelInput Input, Column Column)[] Match(Table table)
    {
        ModelInput[] used = [.. inputs.Where(input => input.Used.Count > 0)];
        bool hasLabels = reading.Options.RowLabels ?? (table.HasHeader && columns.All[0].IsUnnamed);
        Column[] ordered = [.. columns.All.Skip(hasLabels ? 1 : 0).Where(column => column.Type.LeftOutAs is null)];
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

        ModelInput[] absent = Array.FindAll(used, input => Find(input) is null);
        if (absent.Length > 0)
        {
            throw reading.Error($"The model uses {Words.List(absent.Select(input => input.Name))}, which {(columns.IsJoined ? "the tables lack" : "the file lacks")}. {Advice(absent)}");
        }

        (ModelInput Input, Column Column)[] matches = [.. used.Select(input => (input, Find(input)!))];
        reading.Warn(
            matches.Where(match => model.Schema.Version < 3 && reading.Genotypes is not null && PlinkTable.IsFromFam(match.Column)).Select(match => match.Column.Name),
            names => $"Took {names} from the .fam file, in PLINK's coding. The model's format does not say where it had that from. If it was a table of phenotypes, give that with ReadOptions.Phenotypes.");
        return matches;
    }

    private string Advice(ModelInput[] absent)
    {
        HashSet<string> kept = [.. model.Schema.Form.Keep.Select(feature => model.FeatureNames[feature])];
        string without = absent.All(input => input.Used.TrueForAll(used => kept.Contains(used.Feature))) ? " For the score without its covariates, set ReadOptions.WithoutCovariates." : "";
        return (columns.HasGenotypes && !columns.IsJoined
            ? $"Give the table that has {(absent.Length == 1 ? "it" : "them")} with ReadOptions.Phenotypes.{(absent.Any(input => columns.Find(input.Name) is not null) ? " PLINK's own column of that name may be coded otherwise, so it is not used." : "")}"
            : ColumnAdvice.Suggest(columns, absent[0].Name)) + without;
    }

    /// <summary>PLINK's own SEX serves only a model that was fitted to it. Before format 3, only one of a .raw file, or a category, can have been.</summary>
    private bool TakesFam(ModelInput input, Column column) => model.Schema.Version >= 3
        ? input.Seen is { FromFam: true }
        : column.Name == input.Name && (input.Category is not null || !Array.Exists(model.Schema.Seen ?? [], seen => seen.Alleles is not null));

    private static int? Position(string name) =>
        name is ['V', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int position) ? position : null;

    /// <summary>A model fitted to a file without a header knows its columns by their positions in that file.</summary>
    private void RequireTrainingLayout(int width)
    {
        if (!modelNames.All(name => Position(name) <= columns.All.Length))
        {
            throw reading.Error($"The file has no header, and {Printing.Count(width, "column")} for the model's {Printing.Whole(inputs.Count)}. Give it a header, or only the model's columns in order: {Words.List(inputs.Select(input => input.Name))}.");
        }

        reading.Note($"Took the columns to stand as they did for fitting, with the target at {model.TargetName} (a header overrides).");
    }

    private Column? Find(ModelInput input)
    {
        string name = input.Name;
        Column? column = (input.Seen is { FromFam: true } ? columns.Find(name, PlinkTable.IsFromFam) : null) ?? columns.Find(name, found => !PlinkTable.IsFromFam(found) || TakesFam(input, found));
        if (column is not null && columns.IsRepeated(column) && !modelNames.Contains($"{column.Name}_2"))
        {
            throw reading.Error($"The header has {Words.Quote(column.Name)} more than once, and the model uses it. Rename or remove the others.");
        }

        // A near match must not be another of the model's own columns.
        return column is not null && (column.Name == name || !modelNames.Contains(column.Name)) ? column : null;
    }
}
