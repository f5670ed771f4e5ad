namespace Slope.Data;

/// <summary>The sizes past which a file is refused. Each is checked before the memory for it is allocated.</summary>
internal static class Limits
{
    public const int Lines = 100_000_000;
    public const int Columns = 2_000_000;
    public const int Cells = 1_000_000_000;
    public const int LineBytes = 256 << 20;
    public const long UnpackedBytes = 4L << 30;
    public const int LibsvmIndex = 50_000_000;
    public const int Levels = 10_000;

    public const string RaiseMemory = "Or raise the limit, which is the machine's memory, 75% of a container's, or DOTNET_GCHeapHardLimit.";

    /// <summary>A column's name, its array's header and its record while it is read.</summary>
    private const int BytesPerColumn = 200;

    public static void CheckTable(Reading reading, long rows, long columns) => CheckCells(reading, rows, columns, rows * columns);

    /// <summary>A category's indicators are sparse. Together they store each row once, and a row with no level once for each.</summary>
    public static void CheckIndicators(Reading reading, long rows, IEnumerable<(Column Column, int Width)> features)
    {
        (long cells, long width) = (0, 0);
        foreach ((Column column, int levels) in features)
        {
            (cells, width) = (cells + rows + (levels > 1 ? (long)levels * column.Values.Count(double.IsNaN) : 0), width + levels);
        }

        CheckCells(reading, rows, width, cells);
    }

    private static void CheckCells(Reading reading, long rows, long width, long cells)
    {
        string size = $"{Printing.Count(rows, "row")} of {Printing.Count(width, "column")}";
        if (cells > Cells)
        {
            throw reading.Error($"{size} are past the limit of {Printing.Count(Cells, "cell")}.");
        }

        CheckMemory(reading, size, (cells * sizeof(double)) + (width * BytesPerColumn));
    }

    public static void CheckMemory(Reading reading, string what, long bytes)
    {
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > available)
        {
            throw reading.Error($"{what} need {Printing.Whole(bytes >> 20)} MB of memory, and the limit here is {Printing.Whole(available >> 20)} MB. Use fewer rows or columns. {RaiseMemory}");
        }
    }

    public static InvalidDataException TooManyLines(Reading reading) =>
        reading.Error($"The file is past the limit of {Printing.Count(Lines, "line")}.");

    public static InvalidDataException LineTooLong(Reading reading, int line) =>
        reading.Error(line, $"The line is past the limit of {Printing.Whole(LineBytes >> 20)} MB, or a quote on it is never closed.");

    public static InvalidDataException TooMuchUnpacked(Reading reading) =>
        reading.Error($"The contents are past the limit of {Printing.Whole(UnpackedBytes >> 30)} GB for packed or piped data. Save them as a plain text file.");
}
