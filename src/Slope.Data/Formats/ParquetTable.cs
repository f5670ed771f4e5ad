using Apache.Arrow.Ipc;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace Slope.Data;

/// <summary>Reads the flat columns of a Parquet file with Arrow's own reader, which other files never load.</summary>
internal sealed class ParquetTable
{
    private const int CellsInBatch = 1 << 21;
    private const int LeastRowsInBatch = 256;
    private const string ArrowTypesKey = "ARROW:schema";

    private readonly Reading reading;
    private readonly FileReader file;
    private readonly long rowCount;

    /// <summary>Whether the file is read by Parquet's types alone, because Arrow does not know one of those that its writer added.</summary>
    private readonly bool lacksArrowTypes;

    /// <summary>A stored column, and its place among the file's leaves.</summary>
    private sealed record Field(string Name, int Leaf, ColumnType Type);

    private ParquetTable(Reading reading, FileReader file, long rowCount, bool lacksArrowTypes) => (this.reading, this.file, this.rowCount, this.lacksArrowTypes) = (reading, file, rowCount, lacksArrowTypes);

    public static Stream AsText(Reading reading, Stream bytes)
    {
        try
        {
            using var checks = ReaderProperties.GetDefaultReaderProperties();
            checks.EnablePageChecksumVerification();
            using var plain = new ParquetFileReader(bytes, checks, leaveOpen: true);
            FileMetaData metadata = plain.FileMetaData;
            CheckSize(reading, plain);

            using var batches = ArrowReaderProperties.GetDefault();
            (batches.UseThreads, batches.PreBuffer, batches.CoerceInt96TimestampUnit) = (false, false, Apache.Arrow.Types.TimeUnit.Microsecond);
            batches.BatchSize = Math.Max(LeastRowsInBatch, CellsInBatch / Math.Max(1, metadata.NumColumns));
            FileReader? typed = TryOpen(() => new FileReader(bytes, checks, batches, leaveOpen: true), mayFail: metadata.KeyValueMetadata.ContainsKey(ArrowTypesKey));
            using FileReader file = typed ?? new FileReader(WithoutArrowTypes(reading, bytes), checks, batches, leaveOpen: true);
            return new ParquetTable(reading, file, metadata.NumRows, lacksArrowTypes: typed is null).Read(metadata);
        }
        catch (Exception failure) when (!reading.Raised(failure))
        {
            throw reading.Error(
                failure.GetBaseException() is DllNotFoundException or BadImageFormatException ? "The Parquet library does not run here. It needs Windows, macOS or Linux with glibc, on x64 or Arm64. Save the table as CSV."
                : LacksMemory(failure) ? $"There is not enough memory to read the Parquet file ({Cause(failure)})."
                : $"The Parquet file cannot be read, as it is damaged, cut short or encrypted ({Cause(failure)}).",
                failure);
        }
    }

    private static FileReader? TryOpen(Func<FileReader> open, bool mayFail)
    {
        try
        {
            return open();
        }
        catch (ParquetException failure) when (mayFail && !LacksMemory(failure))
        {
            return null;
        }
    }

    /// <summary>Arrow refuses a whole file for one type that it lacks, such as Polars' 128-bit integers, and has no option to pass over them. So a copy has their key misspelt.</summary>
    private static Stream WithoutArrowTypes(Reading reading, Stream bytes)
    {
        bytes.Position = 0;
        Stream copy = Spool.Copy(reading, bytes);

        // The file ends with its footer, the footer's length, and a mark of four bytes.
        byte[] length = new byte[sizeof(int)];
        copy.Seek(-2 * sizeof(int), SeekOrigin.End);
        copy.ReadExactly(length);
        byte[] footer = new byte[System.Buffers.Binary.BinaryPrimitives.ReadInt32LittleEndian(length)];
        long start = copy.Seek((-2 * sizeof(int)) - footer.Length, SeekOrigin.End);
        copy.ReadExactly(footer);
        copy.Position = start + footer.AsSpan().LastIndexOf(System.Text.Encoding.ASCII.GetBytes(ArrowTypesKey));
        copy.WriteByte((byte)'_');
        copy.Position = 0;
        reading.Warn("A column has a type that Arrow does not know, so all were read as Parquet stores them. Any duration is then a count of its stored unit, and not seconds.");
        return copy;
    }

    private static bool LacksMemory(Exception failure) =>
        failure.Message.Contains("Out of memory", StringComparison.OrdinalIgnoreCase) || failure.Message.Contains("bad_alloc", StringComparison.Ordinal) || failure.Message.Contains("alloc of size", StringComparison.Ordinal);

    private static string Cause(Exception failure) => failure.Message.ReplaceLineEndings(" ").Trim().TrimEnd('.');

    private static void CheckSize(Reading reading, ParquetFileReader file)
    {
        if (file.FileMetaData.NumRows > Limits.Lines)
        {
            throw Limits.TooManyLines(reading);
        }

        Limits.CheckTable(reading, file.FileMetaData.NumRows, file.FileMetaData.NumColumns);
        double unpacked = 0;
        for (int index = 0; index < file.FileMetaData.NumRowGroups; index++)
        {
            using RowGroupReader group = file.RowGroup(index);
            unpacked += group.MetaData.TotalByteSize;
        }

        if (unpacked > Limits.UnpackedBytes)
        {
            throw Limits.TooMuchUnpacked(reading);
        }
    }

    private Stream Read(FileMetaData metadata)
    {
        Field[] fields = Fields(metadata);
        try
        {
            return Copy(fields);
        }
        catch (Exception failure) when (IsOfTheFile(failure))
        {
            // Some column is at fault. The others are of use if it is ignored.
            return Copy(Array.ConvertAll(fields, Tried));
        }
    }

    private bool IsOfTheFile(Exception failure) => !reading.Raised(failure) && !LacksMemory(failure);

    /// <summary>Nested columns and an unnamed index come last, so that a position counts only the table's own columns.</summary>
    private Field[] Fields(FileMetaData metadata)
    {
        var pandas = new PandasMetadata(reading, metadata.KeyValueMetadata.GetValueOrDefault("pandas"));
        IReadOnlyList<SchemaField> stored = file.SchemaManifest.SchemaFields;
        Field Describe(Apache.Arrow.Field field, int index)
        {
            int leaf = stored[index].ColumnIndex;
            ColumnType type = ArrowCells.TypeOf(field.DataType, reading.IsForFormat1);
            if (type.Fault is null && field.DataType is Apache.Arrow.Types.FixedSizeBinaryType)
            {
                using LogicalType logical = metadata.Schema.Column(leaf).LogicalType;
                type = logical is IntervalLogicalType ? ColumnType.Duration
                    : lacksArrowTypes && logical is NoneLogicalType ? new ColumnType(CellKind.Guessed, Fault: "its type, which may be a 128-bit integer, is not supported")
                    : type;
            }

            return new Field(field.Name, leaf, pandas.Refine(field.Name, type));
        }

        Field[] fields = [.. file.Schema.FieldsList.Select(Describe).OrderBy(field => field.Type.Fault is not null || PandasMetadata.IsUnnamedIndex(field.Name))];
        return Array.Exists(fields, field => field.Type.Fault is null) ? fields : throw reading.Error("The file has no column of single values.");
    }

    private Field Tried(Field field)
    {
        try
        {
            ForEachBatch(field.Type.Fault is null ? [field] : [], _ => { });
            return field;
        }
        catch (Exception failure) when (IsOfTheFile(failure))
        {
            return field with { Type = field.Type with { Fault = $"it is damaged, or stored in a way that is not supported ({Cause(failure)})" } };
        }
    }

    private Stream Copy(Field[] fields)
    {
        var rows = new TypedRows(reading, Origin.Parquet);
        var cells = new ArrowCells(rows, reading.IsForFormat1);
        reading.BelieveTypes(Array.ConvertAll(fields, field => field.Type));
        Array.ForEach(fields, field => rows.Add(field.Name));
        rows.EndRow();
        Field[] readable = [.. fields.Where(field => field.Type.Fault is null).OrderBy(field => field.Leaf)];
        if (readable.Length == 0)
        {
            throw reading.Error($"No column can be read. For {Words.Quote(fields[0].Name)}, {fields[0].Type.Fault}.");
        }

        Dictionary<int, int> places = readable.Index().ToDictionary(field => field.Item.Leaf, field => field.Index);
        ForEachBatch(readable, batch =>
        {
            Action<int>[] writers = Array.ConvertAll(fields, field => field.Type.Fault is null ? cells.WriterOf(batch.Column(places[field.Leaf]), field.Type) : _ => rows.Add(null));
            for (int row = 0; row < batch.Length; row++)
            {
                foreach (Action<int> write in writers)
                {
                    write(row);
                }

                rows.EndRow();
            }
        });
        return rows.Finish();
    }

    private void ForEachBatch(Field[] fields, Action<Apache.Arrow.RecordBatch> use)
    {
        if (fields.Length == 0 || rowCount == 0)
        {
            return;
        }

        using IArrowArrayStream batches = file.GetRecordBatchReader(columns: Array.ConvertAll(fields, field => field.Leaf));
        long seen = 0;
        while (seen <= rowCount && batches.ReadNextRecordBatchAsync(reading.Cancellation).AsTask().GetAwaiter().GetResult() is { } batch)
        {
            using (batch)
            {
                seen += batch.Length;
                use(batch);
            }
        }

        if (seen != rowCount)
        {
            throw new InvalidDataException("it does not have a value for each row");
        }
    }
}
