using System.Globalization;

namespace Slope;

/// <summary>The classes of a response, and each row's number among them, or its share of the second of two.</summary>
internal sealed record ClassCoding(string[] Labels, double[] Codes)
{
    private const int MaxClasses = 200;
    private const string ForSuccesses = "If it counts successes, divide it by the numbers of trials, so that it runs from 0 to 1, and give those as the weights.";

    /// <summary>A class that only rows of weight zero have is no class.</summary>
    public static ClassCoding Of(Dataset data, Family family, string? positiveClass)
    {
        double[] response = data.Value.Response;
        double[] values = [.. response.Where((_, row) => data.Weights?[row] != 0).Distinct().Order()];
        string subject = data.TargetName is { } name ? $"The response '{name}'" : "The response";
        if (family == Family.Binomial && HoldsProportions(data))
        {
            return OfProportions(response, positiveClass);
        }

        if (values.Length > MaxClasses || (values.Length > 2 && !Array.TrueForAll(values, double.IsInteger)))
        {
            throw new ArgumentException($"{subject} has {values.Length} different values, so it is not a set of classes. Classes are text or whole numbers, and at most {MaxClasses}.{(family == Family.Binomial ? $" {ForSuccesses}" : "")}");
        }

        string[] labels = [.. values.Select(value => LabelOf(data, value))];
        if (labels.Length == 1)
        {
            throw new ArgumentException($"{subject} has only one class, '{labels[0]}', so there is nothing to tell apart.");
        }

        if (family == Family.Binomial && labels.Length > 2)
        {
            throw new ArgumentException($"{subject} has {labels.Length} classes, but the binomial family takes two.{Remedies(data, values)}");
        }

        if (positiveClass is not null && !labels.Contains(positiveClass))
        {
            throw new ArgumentException($"The positive class '{positiveClass}' is neither '{labels[0]}' nor '{labels[1]}'.");
        }

        if (positiveClass == labels.FirstOrDefault())
        {
            Array.Reverse(values);
            Array.Reverse(labels);
        }

        return new ClassCoding(labels, Array.ConvertAll(response, value => (double)Math.Max(0, Array.IndexOf(values, value))));
    }

    /// <summary>Two values are two classes, even between 0 and 1, unless the weights make whole counts of them.</summary>
    public static bool HoldsProportions(Dataset data)
    {
        const double Rounding = 1e-3;
        (double Value, double Weight)[] rows = [.. data.Value.Response.Select((value, row) => (Value: value, Weight: data.Weights?[row] ?? 1)).Where(row => row.Weight > 0)];
        return data.ClassLabels is null
            && rows.All(row => row.Value is >= 0 and <= 1)
            && rows.Any(row => row.Value is > 0 and < 1)
            && (rows.DistinctBy(row => row.Value).Take(3).Count() != 2 || rows.All(row => Math.Abs(Math.IEEERemainder(row.Value * row.Weight, 1)) < Rounding * row.Value * row.Weight || row.Value == 0));
    }

    public static ClassCoding OfProportions(double[] shares, string? positiveClass) => positiveClass switch
    {
        null or "1" => new(["0", "1"], shares),
        "0" => new(["1", "0"], Array.ConvertAll(shares, share => 1 - share)),
        _ => throw new ArgumentException($"The response holds proportions of the class '1', so the positive class is '1' or '0', not '{positiveClass}'."),
    };

    /// <summary>The data set's rows in the core's terms, with these classes for their response.</summary>
    public Core.Data Applied(Dataset data) => Core.DataModule.withClasses(Codes, index => $"'{Labels[index]}'", data.Value);

    /// <summary>The name of the class that a value of the response stands for.</summary>
    public static string LabelOf(Dataset data, double value) =>
        data.ClassLabels is not { } labels ? (value + 0.0).ToString(CultureInfo.InvariantCulture)
        : double.IsInteger(value) && value >= 0 && value < labels.Count ? labels[(int)value]
        : throw new ArgumentException(FormattableString.Invariant($"The response {value} is not an index into the {labels.Count} class labels."));

    /// <summary>Numbers from 0 up may count successes, and surely do if each is within its row's weight.</summary>
    private static string Remedies(Dataset data, double[] values) =>
        data.ClassLabels is not null || values[0] < 0 ? " Use the multinomial family."
        : data.Weights?.Zip(data.Response!).All(row => row.Second <= row.First) == true ? $" {ForSuccesses}"
        : $" {ForSuccesses} If its values are classes, use the multinomial family.";
}
