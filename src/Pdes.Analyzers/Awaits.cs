using Microsoft.CodeAnalysis.Diagnostics;

namespace Pdes.Analyzers;

/// <summary>Finds routines that are never started, awaits that mix them with tasks, and unread time-outs.</summary>
static class Awaits
{
    public static void CheckAwait(OperationAnalysisContext context)
    {
        IOperation awaited = ((IAwaitOperation)context.Operation).Operation;
        bool isInRoutine = awaited.Function().HasFrame();
        if (awaited.Type is null or IErrorTypeSymbol || awaited.Type.IsRoutine() == isInRoutine) return;
        string problem = isInRoutine
            ? $"A routine awaits a {awaited.Type.Name}, which runs in real time. Await Hold, a wait or another Routine"
            : "Only a routine can wait in model time. Make this method return Routine or Routine<T>";
        context.ReportDiagnostic(
            Diagnostic.Create(Rules.ForeignAwait, context.Operation.Syntax.GetLocation(), problem));
    }

    public static void CheckStart(OperationAnalysisContext context)
    {
        IOperation call = context.Operation;
        if (call.Type.IsRoutine() && IsDropped(call))
            context.ReportDiagnostic(Diagnostic.Create(Rules.NeverStarted, call.Syntax.GetLocation(), call.Syntax));
    }

    /// <summary>Only where something was asked for, as a hold or a signal may well be cut short unseen.</summary>
    public static void CheckTimeOut(OperationAnalysisContext context)
    {
        var wait = (IAwaitOperation)context.Operation;
        if (wait.Operation is not IInvocationOperation { TargetMethod.Name: "Within" or "Unless" } limit) return;
        IOperation? limited = limit.Instance ?? limit.Arguments.FirstOrDefault()?.Value;
        bool isRequest = limited is IInvocationOperation { TargetMethod: var asked }
            && asked.ContainingNamespace.Name == "Routines"
            && asked.Name is "Take" or "TakeAny" or "Get" or "GetWhere" or "GetFor" or "Put";
        if (isRequest && IsDropped(wait))
            context.ReportDiagnostic(Diagnostic.Create(Rules.UnreadTimeOut, limit.Syntax.GetLocation(), limit.Syntax));
    }

    static bool IsDropped(IOperation call) => call.Parent switch
    {
        IExpressionStatementOperation or IUsingOperation or ISimpleAssignmentOperation { Target: IDiscardOperation } =>
            true,
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol: var local } } =>
            !call.Surroundings().Any(operation => operation.Names(local)),
        _ => false,
    };
}
