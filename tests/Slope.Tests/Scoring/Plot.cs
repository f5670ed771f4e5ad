using System.Globalization;
using System.Text.Json;
using Slope.Tests.Fitting;

namespace Slope.Tests.Scoring;

// Not in the order of their names, which is the order of a category's levels.
internal enum Soil
{
    Sand,
    Clay,
    Loam,
}

/// <summary>A row of the farm's table as an object. The table's column 'a' is A here.</summary>
internal sealed record Plot(double? A, float B, decimal C, double D, double E, double F, Soil? Soil, double Yield, string Sick, int Pests, string Grade, long Plots, double Area, byte Block, bool Ended)
{
    private static readonly string[] Roles = ["Yield", "Sick", "Pests", "Grade", "Plots", "Area", "Block", "Ended"];

    public static Plot[] All { get; } = [.. Cells(Farm.Csv).Skip(1).Select(Of)];

    /// <summary>The objects as a data set, without the responses and roles that are not named.</summary>
    public static Dataset Data(IEnumerable<Plot> plots, string target, ObjectOptions? options = null)
    {
        options ??= new ObjectOptions();
        return Dataset.FromObjects(plots, target, options with { Ignore = [.. Roles.Except([.. target.Split(','), options.Weights, options.Offset, options.Event, options.Strata]).OfType<string>()] });
    }

    /// <summary>Each row of a table as a dictionary, with null for an empty cell.</summary>
    public static Dictionary<string, object?>[] Records(string csv)
    {
        string[][] rows = Cells(csv);
        static object? Value(string cell) => cell.Length == 0 ? null : double.TryParse(cell, CultureInfo.InvariantCulture, out double number) ? number : cell;
        return [.. rows.Skip(1).Select(row => rows[0].Zip(row.Select(Value)).ToDictionary())];
    }

    public static JsonElement Json(object record) => JsonSerializer.SerializeToElement(record);

    private static string[][] Cells(string csv) => [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];

    private static Plot Of(string[] cells)
    {
        double At(int column) => Clinic.Number(cells[column]);
        return new(At(0), (float)At(1), (decimal)At(2), At(3), At(4), At(5), Enum.Parse<Soil>(cells[6], ignoreCase: true), At(7), cells[8], (int)At(9), cells[10], (long)At(11), At(12), (byte)At(13), At(14) == 1);
    }
}
