namespace Slope;

/// <summary>A column of the file that a model was fitted to: one numeric feature, or a category with its indicators.</summary>
internal sealed class ModelInput(string name, Category? category)
{
    public string Name { get; } = name;

    public Category? Category { get; } = category;

    /// <summary>The features with a coefficient that come from this column. The level is an index into the category's.</summary>
    public List<(string Feature, int Level)> Used { get; } = [];

    /// <summary>What the model remembers of it, or of one of its indicators, if it uses any.</summary>
    public SeenColumn? Seen { get; private set; }

    /// <summary>The columns in the order of the model's features.</summary>
    public static List<ModelInput> Of(SlopeModel model)
    {
        var indicators = new Dictionary<string, (ModelInput Input, int Level)>(StringComparer.Ordinal);
        foreach (Category category in model.Categories)
        {
            var input = new ModelInput(category.Name, category);
            foreach ((int level, string text) in category.Levels.Index())
            {
                indicators[category.Indicator(text)] = (input, level);
            }
        }

        (List<ModelInput> inputs, HashSet<ModelInput> listed, HashSet<int> support) = ([], [], [.. model.Support]);
        Dictionary<int, SeenColumn> seen = (model.Schema.Seen ?? []).Where(column => column.Feature is not null).ToDictionary(column => column.Feature!.Value);
        foreach ((int feature, string featureName) in model.FeatureNames.Index())
        {
            (ModelInput input, int level) = indicators.TryGetValue(featureName, out var indicator) ? indicator : (new ModelInput(featureName, null), 0);
            if (listed.Add(input))
            {
                inputs.Add(input);
            }

            if (support.Contains(feature))
            {
                input.Used.Add((featureName, level));
                input.Seen = seen.GetValueOrDefault(feature);
            }
        }

        return inputs;
    }
}
