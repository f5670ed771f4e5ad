using System.Globalization;
using System.Text.Json;

namespace Slope;

internal enum FieldKind
{
    Absent,
    Missing,
    Number,
    Boolean,
    Text,

    /// <summary>Neither a number nor a level, such as a date or a list. The text says what it is.</summary>
    Unusable,
}

/// <summary>One value of a record, whether that is an object, a dictionary or JSON.</summary>
internal readonly record struct Field(FieldKind Kind, double Number = double.NaN, string? Text = null)
{
    public static Field Missing => new(FieldKind.Missing);

    /// <summary>The value as the name of a level.</summary>
    public string Level => Text ?? (Kind == FieldKind.Boolean ? (Number == 1 ? "true" : "false") : (Number + 0.0).ToString(CultureInfo.InvariantCulture));

    public static Field Of(object? value) => value switch
    {
        null or DBNull => Missing,
        double number => OfNumber(number),
        bool flag => new(FieldKind.Boolean, flag ? 1 : 0),
        string or char => OfText(value.ToString()!),
        Enum member => OfText(EnumNames.Of(member)),
        int or long or short or sbyte or uint or ulong or ushort or byte => OfNumber(((IConvertible)value).ToDouble(CultureInfo.InvariantCulture)),

        // Through its digits, 0.1f is the 0.1 that a file would hold, and not 0.100000001.
        float or decimal or Half => OfNumber(double.Parse(((IFormattable)value).ToString(null, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
        JsonElement json => Of(json),
        FSharpOption<double> some => Of(some.Value),
        FSharpOption<int> some => Of(some.Value),
        FSharpOption<bool> some => Of(some.Value),
        FSharpOption<string> some => Of(some.Value),
        _ => new(FieldKind.Unusable, Text: $"a {value.GetType().Name}"),
    };

    public static Field Of(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => Missing,
        JsonValueKind.Number => OfNumber(value.GetDouble()),
        JsonValueKind.True or JsonValueKind.False => new(FieldKind.Boolean, value.GetBoolean() ? 1 : 0),
        JsonValueKind.String => OfText(JsonText.Read(value.GetString)),
        _ => new(FieldKind.Unusable, Text: value.ValueKind == JsonValueKind.Array ? "an array" : "an object"),
    };

    /// <summary>The number that the value is or that its text spells, with a decimal point, or else null.</summary>
    public double? ToNumber() =>
        Kind is FieldKind.Number or FieldKind.Boolean ? Number
        : Kind != FieldKind.Text ? null
        : bool.TryParse(Text, out bool flag) ? (flag ? 1 : 0)
        : double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number : null;

    /// <summary>The value as a message names it.</summary>
    public override string ToString() => Kind switch
    {
        FieldKind.Missing => "missing",
        FieldKind.Unusable => Text!,
        _ => $"'{Printing.Plain(Core.Summary.firstFew([Level]))}'",
    };

    private static Field OfNumber(double number) => double.IsNaN(number) ? Missing : double.IsFinite(number) ? new(FieldKind.Number, number) : new(FieldKind.Unusable, Text: "infinite");

    /// <summary>Text is tidied as a file's cell is.</summary>
    private static Field OfText(string text) => Spelling.Tidy(text.ToCharArray()) is [_, ..] tidy ? new(FieldKind.Text, Text: tidy.ToString()) : Missing;
}
