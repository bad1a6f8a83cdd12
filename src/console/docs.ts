declare function SwaggerUIBundle(options: object): void;

interface System {
  readonly React: { createElement(component: unknown, properties: object): unknown };
}

/** The viewer indents JSON by parsing it, which rounds long numbers. Such an answer is shown as it came. */
function keepingDigits(original: unknown, { React }: System): (properties: { content: unknown }) => unknown {
  return (properties) => {
    const wouldChange = typeof properties.content === 'string' && !survivesParsing(properties.content);
    return React.createElement(original, wouldChange ? { ...properties, contentType: 'text/plain' } : properties);
  };
}

function survivesParsing(text: string): boolean {
  try {
    return JSON.stringify(JSON.parse(text)) === text;
  } catch {
    return false;
  }
}

SwaggerUIBundle({
  url: 'openapi.yaml',
  domNode: document.querySelector('main'),
  deepLinking: true,
  tryItOutEnabled: true,
  displayRequestDuration: true,
  defaultModelsExpandDepth: 0,
  // By default the document's address is sent to a public validator.
  validatorUrl: null,
  plugins: [{ wrapComponents: { responseBody: keepingDigits } }],
});
