namespace Pdes.Wording;

/// <summary>What the rank on which a handler threw knows of the code.</summary>
/// <param name="Method">The model's innermost frame; null if the compiler has inlined them all.</param>
/// <param name="IsQuery">The protocol was asking for a lookahead, which it does at no fixed model time.</param>
sealed record FaultOrigin(string ProcessType, string? Method, bool IsQuery)
{
    public static void Write(FaultOrigin? origin, ref MessagePackWriter writer)
    {
        writer.Write(origin?.ProcessType);
        if (origin is null) return;
        writer.Write(origin.Method);
        writer.Write(origin.IsQuery);
    }

    public static FaultOrigin? Read(ref MessagePackReader reader) => reader.ReadString() is { } processType
        ? new(processType, Method: reader.ReadString(), IsQuery: reader.ReadBoolean())
        : null;
}
