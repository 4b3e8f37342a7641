using System.Collections.Concurrent;
using System.Diagnostics;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.Loader;

namespace Pdes.Running;

/// <summary>
/// Second copies of the user's assemblies, marked so that the JIT neither inlines nor merges their code. An exception
/// in a copy has all its frames, each with its own line.
/// </summary>
sealed class UnoptimisedCode() : AssemblyLoadContext(nameof(UnoptimisedCode))
{
    const DebuggableAttribute.DebuggingModes Unoptimised =
        DebuggableAttribute.DebuggingModes.Default | DebuggableAttribute.DebuggingModes.DisableOptimizations;

    // A blob's length takes one byte here, and the attribute's prologue two.
    const int OffsetOfModes = 3;

    readonly ConcurrentDictionary<Assembly, Lazy<Assembly>> copies = [];
    readonly ConcurrentDictionary<Type, Type> twins = [];

    public static UnoptimisedCode Shared { get; } = new();

    /// <summary>The type that stands for this one in the copies; itself if none of it is the user's.</summary>
    public Type TwinOf(Type type) => twins.GetOrAdd(type, FindTwin);

    protected override Assembly? Load(AssemblyName assemblyName) => CopyOf(Default.LoadFromAssemblyName(assemblyName));

    Type FindTwin(Type type)
    {
        if (type.IsArray)
        {
            Type element = TwinOf(type.GetElementType()!);
            return type.IsSZArray ? element.MakeArrayType() : element.MakeArrayType(type.GetArrayRank());
        }

        if (!type.IsConstructedGenericType) return CopyOf(type.Assembly).ManifestModule.ResolveType(type.MetadataToken);
        Type[] arguments = Array.ConvertAll(type.GenericTypeArguments, TwinOf);
        return TwinOf(type.GetGenericTypeDefinition()).MakeGenericType(arguments);
    }

    Assembly CopyOf(Assembly assembly) => ModelCode.Includes(assembly) && File.Exists(assembly.Location)
        ? copies.GetOrAdd(assembly, _ => new(() => LoadCopy(assembly.Location))).Value
        : assembly;

    Assembly LoadCopy(string path)
    {
        byte[] image = File.ReadAllBytes(path);
        TurnOffOptimisation(image);
        string symbolsPath = Path.ChangeExtension(path, ".pdb");
        using Stream? symbols = File.Exists(symbolsPath) ? File.OpenRead(symbolsPath) : null;
        return LoadFromStream(new MemoryStream(image), symbols);
    }

    static void TurnOffOptimisation(byte[] image)
    {
        using var file = new PEReader(new MemoryStream(image));
        MetadataReader metadata = file.GetMetadataReader();
        int blobs = file.PEHeaders.MetadataStartOffset + metadata.GetHeapMetadataOffset(HeapIndex.Blob);
        foreach (CustomAttributeHandle handle in metadata.GetAssemblyDefinition().GetCustomAttributes())
        {
            CustomAttribute attribute = metadata.GetCustomAttribute(handle);
            if (!IsDebuggable(attribute, metadata)) continue;
            Span<byte> modes = image.AsSpan(blobs + MetadataTokens.GetHeapOffset(attribute.Value) + OffsetOfModes);
            BitConverter.TryWriteBytes(modes, BitConverter.ToInt32(modes) | (int)Unoptimised);
        }
    }

    static bool IsDebuggable(CustomAttribute attribute, MetadataReader metadata)
    {
        if (attribute.Constructor.Kind != HandleKind.MemberReference) return false;
        EntityHandle type = metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent;
        return type.Kind == HandleKind.TypeReference
            && metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)type).Name)
                == nameof(DebuggableAttribute);
    }
}
