using System.Globalization;
using System.Reflection;

namespace Slope.ML;

/// <summary>
/// The names that a column's annotations give its slots or keys. They may be empty or repeated, and Slope's may not,
/// so such a name gets its number, from 1.
/// </summary>
internal static class AnnotatedNames
{
    public static List<string>? OfSlots(DataViewSchema.Column features) =>
        features.HasSlotNames() ? Read<ReadOnlyMemory<char>>(features.Annotations, "SlotNames") : null;

    /// <summary>A key's values are of whatever type was mapped to it.</summary>
    public static List<string>? OfKeys(DataViewSchema.Column label, int count)
    {
        const string Kind = "KeyValues";
        if (label.Annotations.Schema.GetColumnOrNull(Kind)?.Type is not VectorDataViewType values || values.Size != count)
        {
            return null;
        }

        MethodInfo read = typeof(AnnotatedNames).GetMethod(nameof(Read), BindingFlags.NonPublic | BindingFlags.Static)!.MakeGenericMethod(values.ItemType.RawType);
        return read.CreateDelegate<Func<DataViewSchema.Annotations, string, List<string>>>()(label.Annotations, Kind);
    }

    private static List<string> Read<T>(DataViewSchema.Annotations annotations, string kind)
    {
        VBuffer<T> values = default;
        annotations.GetValue(kind, ref values);
        List<string> names = [];
        HashSet<string> taken = [""];
        foreach (T value in values.DenseValues())
        {
            string name = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
            while (!taken.Add(name))
            {
                name = FormattableString.Invariant($"{name}#{names.Count + 1}");
            }

            names.Add(name);
        }

        return names;
    }
}
