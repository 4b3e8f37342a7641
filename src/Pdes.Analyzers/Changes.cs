using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace Pdes.Analyzers;

/// <summary>What a call changes. The greater is the graver, since a stream may be copied on purpose.</summary>
enum Changed { Nothing, Stream, Handle }

/// <summary>Finds the calls that change a handle or a random stream, also through the user's own methods.</summary>
sealed class Changes(Bodies bodies, Keeping keeping)
{
    readonly ConcurrentDictionary<ISymbol, Changed> known = new(SymbolEqualityComparer.Default);

    /// <summary>What a call does to its receiver, or to an argument, were that passed by ref.</summary>
    public (IOperation Place, Changed What) By(IOperation operation) => By(operation, []);

    (IOperation Place, Changed What) By(IOperation operation, ImmutableList<ISymbol> callers) => operation switch
    {
        IInvocationOperation { Instance: { } receiver, TargetMethod: { IsReadOnly: false } method }
            when receiver.Type.HoldsHandleOrStream() => (receiver, Within(method.OriginalDefinition, callers)),
        IArgumentOperation { Parameter: { RefKind: RefKind.Ref or RefKind.None } parameter } argument
            when parameter.Type.HoldsHandleOrStream() =>
            (argument.Value, Within(parameter.OriginalDefinition, callers)),
        _ => (operation, Changed.Nothing),
    };

    /// <param name="subject">A parameter, or a method for its <c>this</c>.</param>
    Changed Within(ISymbol subject, ImmutableList<ISymbol> callers)
    {
        if (known.TryGetValue(subject, out Changed what)) return what;
        if (callers.Any(subject.Is)) return Changed.Nothing;
        return known[subject] = Search(subject, callers.Add(subject));
    }

    Changed Search(ISymbol subject, ImmutableList<ISymbol> callers)
    {
        if (subject is IMethodSymbol && subject.ContainingType.IsHandle()) return Changed.Handle;
        if (subject is IMethodSymbol && subject.ContainingType.IsStream()) return Changed.Stream;
        IOperation[] body = bodies.Around(subject);
        if (body.Length == 0 && subject is IParameterSymbol { RefKind: RefKind.Ref } drawn && drawn.Type.IsStream())
            return Changed.Stream;

        Changed gravest = Changed.Nothing;
        foreach (IOperation operation in body)
        {
            if (operation is IArgumentOperation { Parameter.RefKind: RefKind.None }) continue;
            (IOperation place, Changed what) = By(operation, callers);
            if (what <= gravest) continue;
            IOperation root = place.Root();
            if (root.Names(subject) && !keeping.IsKept(root, operation)) gravest = what;
        }

        return gravest;
    }
}
