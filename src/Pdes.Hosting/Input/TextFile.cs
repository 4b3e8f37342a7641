namespace Pdes.Hosting.Input;

/// <summary>The one place that reads the user's text files.</summary>
static class TextFile
{
    /// <exception cref="InvalidDataException">With a message that names the file and the cause.</exception>
    public static string Read(string path)
    {
        try
        {
            return Directory.Exists(path) ? throw new InvalidDataException($"'{path}' is a folder, not a file") : File.ReadAllText(path);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidDataException($"there is no file '{path}'");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidDataException($"cannot read '{path}': {error.Message}");
        }
    }
}
