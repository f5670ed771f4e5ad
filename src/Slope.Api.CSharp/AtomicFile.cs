namespace Slope;

/// <summary>Writes a file whole or not at all: first to a draft in the same folder, which is then renamed over the target.</summary>
internal static class AtomicFile
{
    /// <summary>The system's own limit on the links in a path.</summary>
    private const int MostLinks = 40;

    private static readonly HashSet<string> Drafts = [];
    private static bool isAbandoned;

    public static void Write(string path, Action<Stream> write)
    {
        if (IsDevice(path))
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        WithDraft(path, (draft, target) =>
        {
            write(draft);
            draft.Flush(flushToDisk: true);
            draft.Dispose();
            File.Move(draft.Name, target, overwrite: true);
        });
    }

    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    /// <summary>Throws what <see cref="Write"/> would for a path that cannot be written, and changes nothing.</summary>
    public static void CheckWritable(string path)
    {
        if (!IsDevice(path))
        {
            WithDraft(path, (draft, _) => draft.WriteByte(0));
        }
    }

    /// <summary>Deletes the drafts that are being written, and allows no more. For a process that is about to end.</summary>
    public static void Abandon()
    {
        lock (Drafts)
        {
            isAbandoned = true;
            foreach (string draft in Drafts)
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>Whether a path is like /dev/null or /dev/stdout, which are written to and must never be replaced.</summary>
    public static bool IsDevice(string path) => !OperatingSystem.IsWindows() && (IsUnderDev(Path.GetFullPath(path)) || IsUnderDev(Resolve(path)));

    /// <summary>The file that a path names, with every link in it followed, so that writing does not replace a link.</summary>
    public static string Resolve(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path), ref links);
    }

    private static bool IsUnderDev(string path) => path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static string Follow(string path, ref int links)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = Follow(parent, ref links);
        string here = Path.Join(folder, Path.GetFileName(path));
        return new FileInfo(here).LinkTarget is not { } target ? here
            : ++links > MostLinks ? throw new IOException($"The links in '{path}' go round in a circle.")
            : Follow(Path.GetFullPath(target, folder), ref links);
    }

    private static void WithDraft(string path, Action<FileStream, string> use)
    {
        string target = Resolve(path);
        if (Obstacle(path, target) is { } obstacle)
        {
            throw new IOException($"Cannot write '{path}': {obstacle}");
        }

        string draft = Path.Combine(Path.GetDirectoryName(target)!, $".slope-{Guid.NewGuid():N}.tmp");
        try
        {
            using FileStream stream = Create(draft, target);
            use(stream, target);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // .NET reports a file past the system's size limit as an argument out of range.
            string cause = failure is ArgumentOutOfRangeException ? "it is past the system's limit on the size of a file (ulimit -f)." : failure.Message.Replace(draft, target, StringComparison.Ordinal);
            throw isAbandoned ? new OperationCanceledException() : new IOException($"Cannot write '{path}': {cause}", failure);
        }
        finally
        {
            lock (Drafts)
            {
                if (Drafts.Remove(draft))
                {
                    File.Delete(draft);
                }
            }
        }
    }

    private static string? Obstacle(string path, string target) =>
        Directory.Exists(target) || Path.EndsInDirectorySeparator(path) ? "it is a folder."
        : !Directory.Exists(Path.GetDirectoryName(target)) ? $"there is no folder '{Path.GetDirectoryName(target)}'."
        : new FileInfo(target) is { Exists: true, IsReadOnly: true } ? "it is read-only."
        : null;

    private static FileStream Create(string draft, string target)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, Share = FileShare.Delete };
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            // A private file stays private when it is replaced.
            options.UnixCreateMode = File.GetUnixFileMode(target);
        }

        lock (Drafts)
        {
            FileStream stream = isAbandoned ? throw new OperationCanceledException() : new FileStream(draft, options);
            Drafts.Add(draft);
            return stream;
        }
    }
}
