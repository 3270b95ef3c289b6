using System.Reflection;
using CrrScheduler.Market;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace CrrScheduler.Web;

/// <summary>How a form's fields become a handler's arguments.</summary>
internal static class FormBinding
{
    public static void Configure(MvcOptions mvc)
    {
        // The desks say what is missing, in the same words for a page, a route and a command.
        mvc.SuppressImplicitRequiredAttributeForNonNullableReferenceTypes = true;
        mvc.ModelBindingMessageProvider.SetNonPropertyAttemptedValueIsInvalidAccessor(value =>
            $"'{value}' cannot be read"
        );
        mvc.ModelBindingMessageProvider.SetAttemptedValueIsInvalidAccessor((value, _) => $"'{value}' cannot be read");
        mvc.ModelBindingMessageProvider.SetValueMustNotBeNullAccessor(_ => "is empty");
    }

    /// <summary>A blank field is "" for a <c>string</c> parameter, and null only for a <c>string?</c>.</summary>
    public static void FillBlanks(PageHandlerExecutingContext call)
    {
        foreach (var parameter in call.HandlerMethod?.Parameters ?? [])
        {
            if (
                parameter.ParameterType == typeof(string)
                && new NullabilityInfoContext().Create(parameter.ParameterInfo).ReadState == NullabilityState.NotNull
                && (!call.HandlerArguments.TryGetValue(parameter.Name, out var given) || given is null)
            )
                call.HandlerArguments[parameter.Name] = "";
        }
    }

    public static IEnumerable<Fault> Faults(this ModelStateDictionary fields) =>
        from field in fields
        from error in field.Value.Errors
        select new Fault(field.Key, error.ErrorMessage);
}
