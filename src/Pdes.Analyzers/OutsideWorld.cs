namespace Pdes.Analyzers;

/// <summary>The members of .NET that a handler must not use.</summary>
static class OutsideWorld
{
    const string UseModelTime = "Use sim.Now", UseStream = "Use sim.Random";
    const string UseCounter = "Make an id from sim.Self and a counter in the LP";
    const string UseArithmetic = "Work the number out from the values themselves, or use a Map";

    static readonly string[] FileWrites = ["Write", "Append", "Create", "OpenWrite", "Delete", "Move", "Copy"];

    public static Diagnostic? UseIn(IOperation operation)
    {
        ISymbol? member = operation switch
        {
            IInvocationOperation call => call.TargetMethod,
            IPropertyReferenceOperation read => read.Property,
            IObjectCreationOperation creation => creation.Constructor,
            _ => null,
        };
        if (member?.ContainingType is not { } owner) return null;
        string type = $"{owner.ContainingNamespace}.{owner.Name}";
        string shown = operation is IObjectCreationOperation ? $"new {owner.Name}" : $"{owner.Name}.{member.Name}";
        Location location = operation.Syntax.GetLocation();
        if (IsOutput(type, member.Name, operation)) return Diagnostic.Create(Rules.Output, location, shown);
        string? remedy = Remedy(type, member.Name, operation);
        return remedy is null ? null : Diagnostic.Create(Rules.Unrepeatable, location, shown, remedy);
    }

    static string? Remedy(string type, string member, IOperation use) => (type, member) switch
    {
        ("System.DateTime" or "System.DateTimeOffset", "Now" or "UtcNow" or "Today") => UseModelTime,
        ("System.Environment", "TickCount" or "TickCount64") => UseModelTime,
        ("System.TimeProvider", "GetUtcNow" or "GetLocalNow" or "GetTimestamp") => UseModelTime,
        ("System.Diagnostics.Stopwatch", _) => UseModelTime,
        ("System.Random", not ("Shared" or ".ctor")) when !IsSeededHere(use) => UseStream,
        ("System.Security.Cryptography.RandomNumberGenerator", _) => UseStream,
        ("System.Guid", "NewGuid" or "CreateVersion7") => UseCounter,
        ("System.Environment", "ProcessId" or "CurrentManagedThreadId" or "MachineName") => "Use sim.Self",

        // A type's own hash code serves .NET's tables, whose answers do not depend on it.
        ("System.HashCode", "Combine" or "ToHashCode") or ("System.String" or "System.ValueTuple", "GetHashCode")
            when use.Member()?.Name != "GetHashCode" => UseArithmetic,
        _ => null,
    };

    /// <summary>A generator that is made from a seed within the event gives the same numbers every time.</summary>
    static bool IsSeededHere(IOperation use)
    {
        IOperation? generator = (use as IInvocationOperation)?.Instance;
        if (generator is ILocalReferenceOperation local) generator = local.OnlyValue();
        return generator?.Unconverted() is IObjectCreationOperation { Arguments.Length: 1 };
    }

    static bool IsOutput(string type, string member, IOperation use) => type switch
    {
        "System.Console" => true,
        "System.IO.File" or "System.IO.FileInfo" or "System.IO.Directory" =>
            FileWrites.Any(start => member.StartsWith(start, StringComparison.Ordinal)),
        "System.IO.StreamWriter" or "System.IO.TextWriter" or "System.IO.BinaryWriter" or "System.IO.FileStream"
            or "System.IO.Stream" => use switch
            {
                IObjectCreationOperation creation => type == "System.IO.StreamWriter"
                    && creation.Arguments.FirstOrDefault()?.Parameter?.Name == "path",
                IInvocationOperation { Instance: { } writer } =>
                    member.StartsWith("Write", StringComparison.Ordinal) && SharedWrites.IsShared(writer),
                _ => false,
            },
        _ => false,
    };
}
