declare module '*.css';

declare module 'swagger-ui-dist/swagger-ui-es-bundle.js' {
  export default function SwaggerUI(options: { dom_id: string; url: string; validatorUrl: null }): unknown;
}
