using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace Slope.Data;

/// <summary>Reads the flat columns of a Parquet file. Only this class refers to the library, so other files never load it.</summary>
internal static class ParquetTable
{
    public static Stream AsText(Reading reading, Stream bytes)
    {
        try
        {
            // The library is asynchronous only. On the pool it cannot wait for a caller's blocked user-interface thread.
            return Task.Run(() => Copy(reading, bytes)).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (!reading.Raised(failure))
        {
            throw reading.Error($"The Parquet file cannot be read, as it is damaged or uses a feature that is not supported ({failure.Message}).", failure);
        }
    }

    private static async Task<Stream> Copy(Reading reading, Stream bytes)
    {
        await using ParquetReader file = await ParquetReader.CreateAsync(bytes, new ParquetOptions { TreatByteArrayAsString = true }, leaveStreamOpen: true, reading.Cancellation);
        DataField[] fields = FlatFields(reading, file.Schema);
        long rowCount = file.RowGroups.Sum(group => group.RowCount);
        if (rowCount > Limits.Lines)
        {
            throw Limits.TooManyLines(reading);
        }

        Limits.CheckTable(reading, rowCount, fields.Length);
        if (file.Metadata!.RowGroups.SelectMany(group => group.Columns).Sum(chunk => (double)(chunk.MetaData?.TotalUncompressedSize ?? 0)) > Limits.UnpackedBytes)
        {
            throw Limits.TooMuchUnpacked(reading);
        }

        var rows = new TypedRows(reading, Origin.Parquet);
        reading.Options = reading.Options with { SkipLines = 0, HeaderRows = 1, SkipFooter = reading.Options.SkipFooter ?? 0 };
        Array.ForEach(fields, field => rows.Add(field.Name));
        rows.EndRow();
        for (int index = 0; index < file.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = file.OpenRowGroupReader(index);
            await CopyGroup(reading, group, fields, rows);
        }

        return rows.Finish();
    }

    private static DataField[] FlatFields(Reading reading, ParquetSchema schema)
    {
        DataField[] flat = [.. schema.Fields.OfType<DataField>().Where(field => !field.IsArray && !field.Name.StartsWith("__index_level_", StringComparison.Ordinal))];
        if (flat.Length < schema.Fields.Count)
        {
            reading.Note($"Left out {Words.List(schema.Fields.Except(flat).Select(field => field.Name))} as row labels or nested values.");
        }

        return flat.Length > 0 ? flat : throw reading.Error("The file has no column of single values.");
    }

    private static async Task CopyGroup(Reading reading, ParquetRowGroupReader group, DataField[] fields, TypedRows rows)
    {
        var columns = new Array[fields.Length];
        for (int i = 0; i < fields.Length && group.RowCount > 0; i++)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            if (group.GetMetadata(fields[i])?.MetaData?.NumValues != group.RowCount)
            {
                throw reading.Error($"The Parquet file is damaged: the column {Words.Quote(fields[i].Name)} does not have a value for each row.");
            }

            columns[i] = await ReadColumn(group, fields[i]);
        }

        for (int row = 0; row < group.RowCount; row++)
        {
            foreach (Array column in columns)
            {
                rows.Add(column.GetValue(row));
            }

            rows.EndRow();
        }
    }

    private static async Task<Array> ReadColumn(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            string?[] texts = new string?[group.RowCount];
            await group.ReadAsync(field, texts.AsMemory());
            return texts;
        }

        MethodInfo read = typeof(ParquetTable).GetMethod(nameof(ReadValues), BindingFlags.NonPublic | BindingFlags.Static)!;
        return await (Task<Array>)read.MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!;
    }

    private static async Task<Array> ReadValues<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (field.IsNullable)
        {
            var optional = new T?[group.RowCount];
            await group.ReadAsync(field, optional.AsMemory());
            return optional;
        }

        var required = new T[group.RowCount];
        await group.ReadAsync(field, required.AsMemory());
        return required;
    }
}
