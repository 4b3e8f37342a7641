using System.Text;

namespace Pdes.Data;

/// <summary>A text file that is read whole, such as a scenario.</summary>
static class TextFile
{
    const int MostCharacters = 64 << 20;

    /// <summary>The whole text, with plain line ends.</summary>
    /// <exception cref="InvalidDataException">With a message that names the file and the cause.</exception>
    public static string Read(string path)
    {
        using StreamReader reader = new DataFile(path).OpenText();
        var text = new StringBuilder();
        Span<char> buffer = stackalloc char[4096];
        for (int count = reader.Read(buffer); count > 0; count = reader.Read(buffer))
        {
            if (text.Length > MostCharacters)
                throw new InvalidDataException($"'{path}' is over the limit of {MostCharacters >> 20} MB");
            text.Append(buffer[..count]);
        }

        return text.Replace("\r\n", "\n").Replace('\r', '\n').ToString();
    }
}
