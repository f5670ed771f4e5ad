using ParquetSharp;

namespace Slope.Data.Tests;

internal static class ParquetWriting
{
    /// <summary>Rows of numbers and strings under their names, with a random codec, page version and size of row group.</summary>
    public static byte[] Of(object?[][] rows, Random random)
    {
        ParquetSharp.Column[] columns = [.. rows[0].Select((name, i) => new ParquetSharp.Column(rows[1][i]!.GetType(), (string)name!))];
        using var builder = new WriterPropertiesBuilder();
        builder.Compression(random.Pick(Compression.Uncompressed, Compression.Snappy, Compression.Zstd)).DataPageVersion(random.Pick(ParquetDataPageVersion.V1, ParquetDataPageVersion.V2));
        using WriterProperties properties = (random.Chance(2) ? builder.DisableDictionary() : builder).Build();
        var bytes = new MemoryStream();
        using var file = new ParquetFileWriter(bytes, columns, null, properties, leaveOpen: true);
        foreach (object?[][] part in rows.Skip(1).Chunk(random.Next(1, rows.Length)))
        {
            using RowGroupWriter group = file.AppendRowGroup();
            for (int column = 0; column < columns.Length; column++)
            {
                Action<RowGroupWriter, IEnumerable<object?>> write = part[0][column] is string ? Write<string> : Write<double>;
                write(group, part.Select(row => row[column]));
            }
        }

        file.Close();
        return bytes.ToArray();
    }

    private static void Write<T>(RowGroupWriter group, IEnumerable<object?> cells)
    {
        using LogicalColumnWriter<T> writer = group.NextColumn().LogicalWriter<T>();
        writer.WriteBatch(cells.Cast<T>().ToArray());
    }
}
