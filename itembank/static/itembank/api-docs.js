"use strict";
{
  const page = document.getElementById("api-docs");
  SwaggerUIBundle({
    domNode: page,
    url: page.dataset.schema,
    deepLinking: true,
    // Otherwise the page sends its address to a validator on the web.
    validatorUrl: null,
    requestInterceptor(request) {
      if (request.method && request.method !== "GET" && !request.headers.Authorization) {
        request.headers["X-CSRFToken"] = page.dataset.csrfToken;
      }
      return request;
    },
  });
}
