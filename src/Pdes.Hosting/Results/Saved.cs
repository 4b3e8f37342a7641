using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Pdes.Data;

namespace Pdes.Hosting.Results;

/// <summary>What a command saves and prints as JSON. Its properties are the fields, in snake case.</summary>
abstract record Saved
{
    public const int CurrentFormat = 1;

    static readonly JsonWriterOptions Layout = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    [JsonPropertyOrder(-1)]
    public int Format { get; } = CurrentFormat;

    /// <summary>Reads a file, in any encoding that an editor may have saved it in.</summary>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static Saved Read(string path, Type type)
    {
        try
        {
            double? format = ((Header)Parse(typeof(Header))).Format;
            if (format == CurrentFormat) return (Saved)Parse(type);
            string found = format?.ToString(CultureInfo.InvariantCulture) ?? "none";
            string problem = $"{path} has format {found}, and this program reads format {CurrentFormat}.";
            throw new InvalidDataException(problem);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(error is JsonException { InnerException: JsonException { LineNumber: { } line } }
                ? $"{path}:{line + 1}"
                : path);
        }

        object Parse(Type wanted)
        {
            using Stream text = new DataFile(path).OpenUtf8();
            return JsonSerializer.Deserialize(text, wanted, ResultReader.Options) ?? throw new JsonException();
        }
    }

    /// <summary>Whether reading or showing a saved file has failed on what it holds.</summary>
    public static bool IsDamage(Exception error) =>
        error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException
            or IndexOutOfRangeException or ArgumentOutOfRangeException or NotSupportedException;

    public static InvalidDataException Damaged(string place) =>
        new($"{place}: the file is damaged, or is not a result.");

    /// <param name="withGrounds">See <see cref="ResultWriter"/>.</param>
    public byte[] ToJson(bool withGrounds = false)
    {
        using var buffer = new MemoryStream();
        WriteJson(buffer.Write, withGrounds);
        return buffer.ToArray();
    }

    public void WriteJson(TextWriter output) => WriteJson(piece => output.Write(Encoding.UTF8.GetString(piece)));

    /// <summary>It comes in pieces, as a large sweep has gigabytes.</summary>
    public void WriteJson(Action<ReadOnlySpan<byte>> write, bool withGrounds = false)
    {
        using (var json = new Utf8JsonWriter(new Relay(write), Layout))
        {
            if (this is Result result) new ResultWriter(json, withGrounds).Write(result);
            else JsonSerializer.Serialize(json, this, GetType(), ResultWriter.Options);
        }

        write("\n"u8);
    }

    sealed record Header(double? Format = null);

    /// <summary>Passes on each buffer that the writer has filled, which ends with a whole token.</summary>
    sealed class Relay(Action<ReadOnlySpan<byte>> write) : IBufferWriter<byte>
    {
        byte[] buffer = new byte[1 << 14];

        public void Advance(int count) => write(buffer.AsSpan(0, count));

        public Memory<byte> GetMemory(int sizeHint) => buffer = sizeHint > buffer.Length ? new byte[sizeHint] : buffer;

        public Span<byte> GetSpan(int sizeHint) => GetMemory(sizeHint).Span;
    }
}
