using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace Pdes.Routines;

/// <summary>Reads the places of instructions from the symbols that lie beside an assembly, or in it.</summary>
static class SourceLines
{
    /// <summary>Such as "Ward.cs:31"; null without symbols.</summary>
    public static string? Of(Instruction instruction)
    {
        string assembly = instruction.Method.Module.Assembly.Location;
        if (!File.Exists(assembly)) return null;
        using var image = new PEReader(File.OpenRead(assembly));
        if (!image.TryOpenAssociatedPortablePdb(assembly, OpenIfThere, out MetadataReaderProvider? symbols, out _))
            return null;
        using (symbols) return LineIn(symbols!.GetMetadataReader(), instruction.Method, instruction.Offset);

        static Stream? OpenIfThere(string path) => File.Exists(path) ? File.OpenRead(path) : null;
    }

    static string? LineIn(MetadataReader symbols, MethodBase method, int offset)
    {
        SequencePoint point = symbols
            .GetMethodDebugInformation(MetadataTokens.MethodDefinitionHandle(method.MetadataToken))
            .GetSequencePoints()
            .LastOrDefault(candidate => !candidate.IsHidden && candidate.Offset <= offset);
        if (point.Document.IsNil) return null;
        return $"{symbols.GetString(symbols.GetDocument(point.Document).Name)}:{point.StartLine}";
    }
}
