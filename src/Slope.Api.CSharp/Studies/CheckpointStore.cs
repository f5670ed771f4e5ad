using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Slope.Core.Checkpoints;

namespace Slope;

/// <summary>
/// The checkpoints of one study, in FOLDER/cells/NAME-HASH/. Each file holds the numbers of one task as raw doubles, and a checksum of
/// those, of the task's index and of the study's identity. So a file that is damaged, renamed or from other settings or code is not read.
/// </summary>
internal sealed class CheckpointStore : IStore
{
    private const int NameDigits = 16;

    /// <summary>A file longer than this is no checkpoint, and is not read into memory.</summary>
    private const int MostBytes = 1 << 29;

    /// <summary>
    /// Other code may draw or fit differently, whatever its version says. The compiler derives a module's ID from its contents,
    /// so any change to the code that computes a checkpoint changes this.
    /// </summary>
    private static readonly string Build =
        $"version {typeof(CheckpointStore).Assembly.GetName().Version}, build {string.Join(' ', new[] { typeof(CheckpointStore), typeof(Core.Fit), typeof(MathNet.Numerics.SpecialFunctions) }.Select(type => type.Module.ModuleVersionId))}";

    private readonly string path;
    private readonly string key;
    private int reused;

    public CheckpointStore(string folder, string name, string settings)
    {
        string identity = $"{name}\n{Build}\n{settings}";
        key = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)));
        path = Path.Combine(folder, "cells", $"{name}-{key[..NameDigits]}");
        Create(folder, path);
        AtomicFile.WriteText(Path.Combine(path, "settings.txt"), identity);
    }

    /// <summary>How many checkpoints have been read.</summary>
    public int Reused => reused;

    public bool Has(int index) => File.Exists(FileOf(index));

    public double[] Read(int index)
    {
        ReadOnlySpan<byte> bytes = new FileInfo(FileOf(index)) is { Exists: true, Length: <= MostBytes } file ? File.ReadAllBytes(file.FullName) : [];
        int length = bytes.Length - SHA256.HashSizeInBytes;
        if (length <= 0 || !bytes[length..].SequenceEqual(Checksum(index, bytes[..length])))
        {
            return [];
        }

        Interlocked.Increment(ref reused);
        return MemoryMarshal.Cast<byte, double>(bytes[..length]).ToArray();
    }

    public void Write(int index, double[] numbers) => AtomicFile.Write(FileOf(index), stream =>
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(numbers.AsSpan());
        stream.Write(bytes);
        stream.Write(Checksum(index, bytes));
    });

    private static void Create(string folder, string path)
    {
        if (folder.Length == 0)
        {
            throw new ArgumentException("The folder for the study has no name.", nameof(folder));
        }

        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot save the study in '{folder}': {(File.Exists(folder) ? "it is a file, not a folder." : failure.Message)}", failure);
        }
    }

    private byte[] Checksum(int index, ReadOnlySpan<byte> numbers) => HMACSHA256.HashData(Encoding.UTF8.GetBytes($"{key} {index}"), numbers);

    private string FileOf(int index) => Path.Combine(path, $"{index + 1:D6}.bin");
}
